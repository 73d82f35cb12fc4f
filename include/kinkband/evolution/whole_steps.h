#pragma once

#include <kinkband/evolution/observer.h>
#include <kinkband/evolution/step.h>
#include <kinkband/evolution/stepper.h>

namespace kinkband
{
  /// The stepper without error control, for Time/Tolerance = 0. It is the scheme of the
  /// paper (see doc/model.md): one minimisation, a *whole step*, for each row of the
  /// history. A step that fails is halved. Under the solution concept `energetic` the
  /// stepper also goes back in time if it finds a branch of lower energy.
  ///
  /// A whole step may pass a limit point without showing where that was. If it may have
  /// done so, a Continuation follows the same step on a copy of the path, and supplies
  /// the step's events.
  class WholeSteps final : public Stepper
  {
  public:
    WholeSteps(AdaptiveProblem &problem, Observer &observer);

  private:
    /// A state of lower energy that revise() has found. The next step ends at its `time`,
    /// and Newton's method starts from its `x`.
    struct Guess
    {
      double time;
      Vector x;
    };

    std::optional<StepFailure> take_step() override;

    /// Adds one state to the path, normally at the time of the next row. The step is
    /// halved if it fails, or if it exceeds Time/Largest slip increment. If the shortest
    /// step fails, or any step with friction, follow_aside() tries to reach its end
    /// instead.
    std::optional<StepFailure> add_state(std::optional<Guess> guess);

    /// For the solution concept `energetic`: looks for a branch of lower energy. If there
    /// is one, the function removes the states and rows that this branch beats, and
    /// returns the earliest of its states.
    std::optional<Guess> revise();

    /// Follows a separate path from `start` up to `time` with controlled steps. Returns
    /// that path, and the failure if it has ended in one. The main path stays unchanged.
    std::pair<Path, std::optional<StepFailure>> follow_aside(const State &start,
                                                             double time);

    /// Records the events of the last step, with the help of follow_aside() if the step
    /// may hide one. It may replace the last state. `error` is the step's
    /// StepControl::load_error().
    void survey(const StepSolution &solution, double error);

    /// Whether the last step has jumped to a branch that existed already at its start.
    /// The function solves for the loads just after the step's start twice: once from the
    /// old state, and once from the new one. Two different results mean two branches.
    bool is_on_other_branch() const;

    const TimeParameters &parameters;
    Observer &observer;

    /// Whether the last state was reached along an unstable mode.
    bool has_escaped = false;

    /// How often revise() has gone back from each time. The count is limited, so that the
    /// run cannot cycle.
    std::map<double, unsigned int> n_revisions;
  };
} // namespace kinkband
