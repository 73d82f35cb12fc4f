#pragma once

#include <kinkband/evolution/step.h>
#include <kinkband/evolution/stepper.h>

namespace kinkband
{
  struct WholeStepOptions
  {
    /// Where Newton's method starts. By default that is predicted from the path.
    std::optional<Vector> start{};
    bool may_coarsen = false;

    /// If this refuses the solution, the mesh and the trajectory are put back.
    std::function<bool(const StepSolution &)> is_wanted{};
  };

  /// Solves a step of the main path in one minimisation, however long it is, and adapts
  /// the mesh to the solution. The result is empty if the solution is not wanted.
  std::optional<StepSolution> solve_whole_step(const Step &step,
                                               WholeStepOptions options);

  /// Refines the mesh for the data of the case, and adds the state at t = 0 to the empty
  /// main path. That state is in elastic equilibrium with the slip of `Initial state`.
  std::optional<StepFailure> start_path(AdaptiveProblem &problem);
} // namespace kinkband
