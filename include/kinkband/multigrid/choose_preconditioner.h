#pragma once

#include <kinkband/algebra/linear_solver.h>
#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// Returns the function that makes the preconditioner which the parameter
  /// `Solver/Linear solver` asks for: Cholesky factors, the two-level cycle on Q2, or
  /// algebraic multigrid on linear elements. That function refers to both arguments, so
  /// they must outlive it. Collective.
  LinearSolver::Method choose_preconditioner(const Discretization &discretization,
                                             const Scales &scales);
} // namespace kinkband
