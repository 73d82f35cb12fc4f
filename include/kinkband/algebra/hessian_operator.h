#pragma once

#include <kinkband/algebra/block_matrix.h>
#include <kinkband/base/triple.h>

namespace kinkband
{
  /// A symmetric matrix Σ B − Σ v vᵀ that is added to a Hessian. Each B is a 3 × 3 block
  /// on the first three unknowns of one owned node, such as a contact spring or the
  /// curvature of a cone, and may be far stiffer than the Hessian. The vectors v are the
  /// `reliefs`.
  struct NodeStiffness
  {
    struct Block
    {
      unsigned int first; ///< The local index of the node's first unknown.
      std::array<Triple, 3> entries;
    };

    std::vector<Block> blocks;

    /// Each of these vectors v subtracts the rank-one matrix v vᵀ. Such a term arises
    /// when an obstacle sits on a spring: all nodes that touch it can then move together
    /// with it, far more easily than their blocks alone would allow.
    std::vector<Vector> reliefs;
  };

  /// The matrix of a linear system or an eigenproblem:
  ///
  ///     A = hessian + diag(addition) + nodes,
  ///
  /// restricted to the unknowns that are not fixed.
  ///
  /// The operator refers to the Hessian without copying it, and so is valid only until
  /// that is assembled again. Its constructor is collective.
  class HessianOperator
  {
  public:
    HessianOperator(const Hessian &hessian,
                    Vector addition,
                    Mask fixed,
                    NodeStiffness nodes = {});

    /// Computes result = A x. The fixed entries of x must be zero, and those of the
    /// result are set to zero. Collective.
    void vmult(Vector &result, const Vector &x) const;

    /// The absolute values of the diagonal entries of A, without NodeStiffness::reliefs.
    Vector diagonal() const;

    /// The diagonal blocks of A + diag(shift) − hessian at the owned nodes, without
    /// NodeStiffness::reliefs. Entry (i, j) of a node's block has the index
    /// (node · n + i) · n + j, where n is the block size.
    std::vector<double> added_blocks(const Vector &shift) const;

    /// One entry of this rank's part of the matrix, for libraries that need it with all
    /// unknowns. It is entry (i, j) of the block in `slot`, which lies in the row of
    /// `node`, plus the entry of `added`, which comes from added_blocks(). The row and
    /// the column of a fixed unknown are zero, except for a positive entry on the
    /// diagonal.
    double entry(unsigned int node,
                 unsigned int slot,
                 unsigned int i,
                 unsigned int j,
                 const std::vector<double> &added) const;

    const Hessian &hessian;
    const Vector addition;
    const Mask fixed;         ///< 0 or 1 for each owned unknown.
    const Mask locally_fixed; ///< `fixed`, followed by the flags of the ghosts.
    const NodeStiffness nodes;

    /// A number that no other operator of this process has, except for copies.
    /// LinearSolver tells by it whether a preconditioner was built for this very
    /// operator.
    const std::uint64_t serial_number;

    const Mask idle; ///< See Hessian::idle_parts().
  };

  /// The weights for residual_norm(): the absolute values of the Hessian's diagonal
  /// entries, with the entry of `metric` in place of any that is zero.
  Vector positive_diagonal(const Hessian &hessian, const Vector &metric);

  /// The norm sqrt(Σ r² / d) in which all residuals r are measured, where d comes from
  /// positive_diagonal(). Its square is an energy, so that unknowns with different units
  /// can share it. Collective.
  double residual_norm(const Vector &residual, const Vector &diagonal);
} // namespace kinkband
