#pragma once

#include <kinkband/evolution/step.h>
#include <kinkband/solver/stability.h>

// Locates where the branch of a step has lost its stability, for StepSolver.
//
// In both functions, `solution.minimum` is the unstable end of the step. It is either an
// equilibrium, or the iterate at which Newton's method has met an indefinite Hessian.
// Such an iterate may be far from any equilibrium, as after a large rotation. An event is
// therefore recorded only if the equilibria within the step confirm it.
namespace kinkband
{
  /// Sets `solution.stability.free_instability` to the state at which the lowest
  /// eigenvalue with all slip free passes zero. It does nothing if an earlier step has
  /// had that event, or if Solver/Free-slip test is off. `modes` are guesses for the
  /// lowest modes. Collective.
  void locate_free_instability(const Step &step,
                               const std::vector<Vector> &modes,
                               StepSolution &solution);

  /// Sets `solution.stability.bifurcation` to the first state from which `mode` leads to
  /// a lower energy, unless an earlier step has had a bifurcation. `variations` says
  /// whether the mode was found with all slip free, or with the sticking slip held.
  /// Collective.
  void locate_bifurcation(const Step &step,
                          Variations variations,
                          const Vector &mode,
                          StepSolution &solution);
} // namespace kinkband
