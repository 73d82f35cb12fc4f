#pragma once

#include <kinkband/algebra/linear_solver.h>
#include <kinkband/assembly/cellwise_hessian.h>

namespace kinkband
{
  /// Makes a multigrid preconditioner for Q2 elements, whose coarse level consists of the
  /// Q1 functions on the same cells (p-multigrid).
  ///
  /// One application smooths with the ChebyshevSmoother, corrects on the coarse level and
  /// smooths again. The coarse matrix is the Galerkin product Pᵀ A P, where P
  /// interpolates from Q1 to Q2. `coarse_method` makes the preconditioner that stands in
  /// for its inverse. The Hessian's space must have a Space::coarse_space, and the result
  /// refers to `hessian` and `scales`.
  std::unique_ptr<Preconditioner>
  make_two_level_cycle(const CellwiseHessian &hessian,
                       const Scales &scales,
                       const LinearSolver::Method &coarse_method);
} // namespace kinkband
