#pragma once

#include <kinkband/algebra/hessian_operator.h>

#include <deal.II/lac/trilinos_sparse_matrix.h>

namespace kinkband
{
  /// An operator as a Trilinos matrix, with both triangles and each row on its owner.
  class TrilinosCopy
  {
  public:
    explicit TrilinosCopy(const BlockMatrix &pattern);

    /// See HessianOperator::entry().
    void fill(const HessianOperator &source, const Vector &shift);

    dealii::TrilinosWrappers::SparseMatrix matrix;

  private:
    /// For each local node, the lower ones that it is coupled to.
    BlockMatrix::Neighbours lower_neighbours;
  };
} // namespace kinkband
