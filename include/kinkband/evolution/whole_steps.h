#pragma once

#include <kinkband/evolution/observer.h>
#include <kinkband/evolution/step.h>
#include <kinkband/evolution/stepper.h>

namespace kinkband
{
  /// The paper's scheme: one minimisation for each row of the history, whose step is
  /// halved if it fails. Under the solution concept `energetic` it also goes back in time
  /// if a lower branch turns up.
  ///
  /// A whole step may pass a limit point without a sign of where that was. If it may
  /// have, a Continuation follows the same step aside, and the step takes its events from
  /// there.
  class WholeSteps final : public Stepper
  {
  public:
    WholeSteps(AdaptiveProblem &problem, Observer &observer);

  private:
    /// A solution that the next step is to start from, at its time.
    struct Guess
    {
      double time;
      Vector x;
    };

    std::optional<StepFailure> take_step() override;

    /// Adds a state, unless even the shortest step fails.
    std::optional<StepFailure> add_state(std::optional<Guess> guess);

    /// For `energetic`: takes back the latest states if they were not the lowest, and
    /// returns the solution to go on with.
    std::optional<Guess> revise();

    /// The path with controlled error from a state up to a time.
    std::pair<Path, std::optional<StepFailure>> follow_aside(const State &start,
                                                             double time);

    /// Records the events of the last step. `error` is its StepControl::load_error().
    void survey(const StepSolution &solution, double error);

    /// Whether the last step has jumped to a branch that existed already at its start. To
    /// find out, both ends of the step are solved for the loads just after its start. If
    /// they come to different states, there are two branches.
    bool is_on_other_branch() const;

    const TimeParameters &parameters;
    Observer &observer;

    /// Whether the last state was reached along an unstable mode.
    bool has_escaped = false;

    /// How often revise() has gone back from each time.
    std::map<double, unsigned int> n_revisions;
  };
} // namespace kinkband
