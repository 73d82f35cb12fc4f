#pragma once

#include <kinkband/evolution/step.h>
#include <kinkband/evolution/stepper.h>

namespace kinkband
{
  /// The options of solve_whole_step().
  struct WholeStepOptions
  {
    /// Where Newton's method starts. By default that is predicted from the path.
    std::optional<Vector> start{};

    /// Whether the first change of the mesh in this step may coarsen as well as refine.
    bool may_coarsen = false;

    /// If set, this function decides whether the solution is kept.
    std::function<bool(const StepSolution &)> is_wanted{};
  };

  /// Solves a step of the main path without error control, however long it is. It adapts
  /// the mesh to the solution, and solves again on each new mesh. It adds no state to the
  /// path.
  ///
  /// The result is empty if `is_wanted` has refused the solution, and has a
  /// StepSolution::failure if there is no solution. In both cases the mesh and the
  /// trajectory's fields are put back as they were. Collective.
  std::optional<StepSolution> solve_whole_step(const Step &step,
                                               WholeStepOptions options);

  /// Refines the mesh for the data of the case, and adds the state at t = 0 to the empty
  /// main path. That state is in elastic equilibrium with the slip of `Initial state`.
  /// Both steppers start from it. Collective.
  std::optional<StepFailure> start_path(AdaptiveProblem &problem);
} // namespace kinkband
