#pragma once

#include <kinkband/evolution/observer.h>
#include <kinkband/evolution/step.h>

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
    std::uint64_t reached(const double time) const { return time / step_length() + 1e-9; }

    bool is_regular(const double time) const
    {
      return time - time_of(reached(time)) < 1e-9 * step_length();
    }
  };

  /// A solution that the next step is to start from, at its time.
  struct Guess
  {
    double time;
    Vector x;
  };

  /// Extends the trajectory by one state at a time, and chooses the length of the step.
  class TimeStepper
  {
  public:
    TimeStepper(const Parameters &parameters,
                AdaptiveProblem &problem,
                Trajectory &trajectory,
                Observer &observer);

    enum class Outcome
    {
      stepped,
      /// The new state was reached along an unstable mode.
      escaped,
      /// There is no new state: the last one is at the strength, where the run is to
      /// stop.
      at_strength
    };

    /// Throws SharedError, and leaves the trajectory as it was, if even the shortest step
    /// fails.
    Outcome advance(std::optional<Guess> guess);

  private:
    /// How far an attempt may stray from the branch of the last state.
    enum class Reach
    {
      /// It is given up as soon as it leaves the branch, for a shorter one.
      branch,
      /// It is so short that it locates the branch's end, and may jump.
      limit,
      /// It may jump, and the branch's end is sought afterwards.
      anywhere
    };

    void start();
    double end_of_step(std::uint64_t halvings) const;
    Reach reach_of(double time) const;
    std::optional<Leash> leash_of(Reach reach, double time, bool has_failed) const;

    /// Looks for limit points and for causes of warnings in the step to the last state.
    void survey(const StepSolution &solution, Reach reach, double load_before);
    void note_limit_points(const StepSolution &solution, Reach reach, double load_before);

    [[noreturn]] void
    give_up(std::uint64_t step, double time, const std::string &cause) const;

    const Parameters &parameters;
    AdaptiveProblem &problem;
    Trajectory &trajectory;
    Observer &observer;
  };
} // namespace kinkband
