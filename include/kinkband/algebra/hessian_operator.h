#pragma once

#include <kinkband/algebra/block_matrix.h>
#include <kinkband/base/triple.h>

namespace kinkband
{
  /// Terms on the first three unknowns of single nodes, which may be very stiff.
  struct NodeStiffness
  {
    struct Block
    {
      unsigned int first;
      std::array<Triple, 3> entries;
    };

    std::vector<Block> blocks;

    /// Each v takes v vᵀ away again, so that many nodes can give way together.
    std::vector<Vector> reliefs;
  };

  /// A Hessian plus a diagonal and such terms, restricted to the unknowns that are not
  /// fixed. It is valid until the Hessian is assembled again, and all ranks build it
  /// together.
  class HessianOperator
  {
  public:
    HessianOperator(const Hessian &hessian,
                    Vector addition,
                    Mask fixed,
                    NodeStiffness nodes = {});

    /// The fixed entries of x must be zero, and those of the result are.
    void vmult(Vector &result, const Vector &x) const;

    /// Its magnitude, without the reliefs.
    Vector diagonal() const;

    /// What this and a further diagonal add to the diagonal blocks of the owned nodes,
    /// each by rows. The reliefs are left out.
    std::vector<double> added_blocks(const Vector &shift) const;

    /// Entry (i, j) of this rank's part of a block, with those additions. Of a fixed
    /// unknown's row and column only a positive diagonal remains.
    double entry(unsigned int node,
                 unsigned int slot,
                 unsigned int i,
                 unsigned int j,
                 const std::vector<double> &added) const;

    const Hessian &hessian;
    const Vector addition;
    const Mask fixed;
    const Mask locally_fixed; ///< With the ghosts.
    const NodeStiffness nodes;
    /// Tells this operator from all others that the process has built.
    const std::uint64_t serial_number;
    const Mask idle; ///< See Hessian::idle_parts().
  };

  /// Positive stand-ins for the diagonal entries, by which residuals are weighted.
  Vector positive_diagonal(const Hessian &hessian, const Vector &metric);

  /// sqrt(Σ r² / diagonal).
  double residual_norm(const Vector &residual, const Vector &diagonal);
} // namespace kinkband
