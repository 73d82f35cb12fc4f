#pragma once

#include <kinkband/evolution/continuation.h>
#include <kinkband/evolution/observer.h>

namespace kinkband
{
  /// The times k · End time / Steps.
  struct TimeGrid
  {
    const TimeParameters &parameters;

    double step_length() const { return parameters.end_time / parameters.steps; }

    double time_of(const std::uint64_t k) const
    {
      return k == parameters.steps ? parameters.end_time : k * step_length();
    }

    /// The number of the last of these times that has been reached.
    std::uint64_t reached(const double time) const
    {
      return time / step_length() + half_precision;
    }

    double after(const double time) const { return time_of(reached(time) + 1); }

    bool is_regular(const double time) const
    {
      return time - time_of(reached(time)) < half_precision * step_length();
    }
  };

  /// A solution that the next step is to start from, at its time.
  struct Guess
  {
    double time;
    Vector x;
  };

  /// The paper's scheme: one minimisation for each row, halved if it fails. What happens
  /// within a step is found by a continuation aside.
  class WholeSteps
  {
  public:
    WholeSteps(AdaptiveProblem &problem, Trajectory &trajectory, Observer &observer);

    /// Adds the initial state.
    std::optional<Failure> start();

    /// Adds a state, unless even the shortest step fails.
    std::optional<Failure> advance(std::optional<Guess> guess);

    /// Whether the last state was reached along an unstable mode.
    bool has_escaped = false;

  private:
    /// Adapts the mesh to the solution. If `is_wanted` refuses that, the mesh and the
    /// trajectory are put back.
    std::optional<StepSolution>
    attempt(const Step &step,
            const std::optional<Guess> &guess,
            bool may_coarsen,
            const std::function<bool(const StepSolution &)> &is_wanted);

    /// The path with controlled error from a state.
    std::pair<Path, std::optional<Failure>> follow_aside(const State &start, double time);

    /// Locates the events of the last step.
    void survey(const StepSolution &solution, double error);

    /// Whether the last state is on a branch that did not fork off within its step.
    bool is_on_other_branch() const;

    AdaptiveProblem &problem;
    const TimeParameters &parameters;
    Path &states;
    std::vector<Vector> &modes;
    const History &history;
    Observer &observer;
  };
} // namespace kinkband
