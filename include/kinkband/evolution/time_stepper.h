#pragma once

#include <kinkband/evolution/adaptive_problem.h>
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

    /// Returns whether the new state was reached by an escape. Throws SharedError, and
    /// leaves the trajectory as it was, if even the shortest step fails.
    bool advance(std::optional<Guess> guess);

  private:
    void start();
    [[noreturn]] void
    give_up(std::uint64_t step, double time, const std::string &cause) const;

    const Parameters &parameters;
    AdaptiveProblem &problem;
    Trajectory &trajectory;
    Observer &observer;
  };
} // namespace kinkband
