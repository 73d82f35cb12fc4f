#pragma once

#include <kinkband/algebra/linear_solver.h>
#include <kinkband/assembly/cellwise_hessian.h>

namespace kinkband
{
  /// Smooths on Q2, and in between corrects in the Q1 functions on the same cells, whose
  /// matrix is left to `coarse_method`.
  std::unique_ptr<Preconditioner>
  make_two_level_cycle(const CellwiseHessian &hessian,
                       const Setting &setting,
                       const LinearSolver::Method &coarse_method);
} // namespace kinkband
