#pragma once

#include <kinkband/algebra/linear_solver.h>
#include <kinkband/case/parameters.h>
#include <kinkband/discretization/space.h>

namespace kinkband
{
  /// Resolves Solver/Linear solver for this mesh. Collective.
  LinearSolver::Method choose_linear_method(const Space &space,
                                            const Parameters &parameters);
} // namespace kinkband
