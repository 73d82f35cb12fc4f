#pragma once

#include <kinkband/algebra/hessian_operator.h>

#include <deal.II/lac/trilinos_sparse_matrix.h>

namespace kinkband
{
  /// A copy of a HessianOperator as a Trilinos matrix, which algebraic multigrid needs.
  /// Unlike a BlockMatrix it has both triangles, and each row is summed on its owner.
  class TrilinosCopy
  {
  public:
    /// Builds the sparsity pattern. Collective.
    explicit TrilinosCopy(const BlockMatrix &pattern);

    /// Copies the entries of source + diag(shift), as HessianOperator::entry() gives
    /// them. Collective.
    void fill(const HessianOperator &source, const Vector &shift);

    dealii::TrilinosWrappers::SparseMatrix matrix;

  private:
    /// For each local node, the nodes with a lower local index that it is coupled to.
    BlockMatrix::Neighbours lower_neighbours;
  };
} // namespace kinkband
