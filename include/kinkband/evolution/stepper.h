#pragma once

#include <kinkband/evolution/adaptive_problem.h>

namespace kinkband
{
  /// Why a path cannot be continued.
  struct StepFailure
  {
    double time;
    std::string cause;
    /// Whether the body has given way under a prescribed load, and does not come to rest.
    bool is_collapse = false;
  };

  /// Extends a path of equilibria by one state at a time.
  ///
  /// Continuation chooses its steps to keep their error within Time/Tolerance. WholeSteps
  /// takes one step for each row of the history, as the paper does. Both solve a step
  /// with StepSolver, and enter its events into the findings of the new state with the
  /// functions of survey.h. Evolution does not know which of the two it drives.
  class Stepper
  {
  public:
    virtual ~Stepper() = default;

    /// Takes a step from the last state of the path, and returns nothing unless the step
    /// fails. It may instead only change the mesh or the last state, so the caller looks
    /// at the path and calls again.
    ///
    /// If the step fails or throws, the path ends in the equilibrium that it started
    /// from, so that a checkpoint can be written. Collective.
    std::optional<StepFailure> advance();

  protected:
    Stepper(AdaptiveProblem &problem, Path &path, std::vector<Vector> &modes);

    /// Does the work of advance(), which removes any added states if this function
    /// throws.
    virtual std::optional<StepFailure> take_step() = 0;

    AdaptiveProblem &problem;
    Path &path;
    std::vector<Vector> &modes; ///< See Trajectory::modes.
  };
} // namespace kinkband
