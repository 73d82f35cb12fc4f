#pragma once

#include <kinkband/base/vector.h>

namespace kinkband
{
  class BlockMatrix;

  /// The interface to a symmetric matrix of second derivatives, whether it is stored as
  /// entries (BlockMatrix) or applied cell by cell (CellwiseHessian).
  ///
  /// The unknowns come in nodes of `block_size` consecutive entries. A rank's local nodes
  /// are those that it owns, followed by its ghost nodes. Each rank holds only the part
  /// of the matrix that comes from its own cells. The matrix is the sum of these parts,
  /// which overlap in the nodes between the ranks.
  class Hessian
  {
  public:
    using Partitioner = dealii::Utilities::MPI::Partitioner;

    /// `owned` describes the layout of a Vector, and `ghosted` that layout with the
    /// unknowns of the ghost nodes added. The block size must be 3 or 4.
    Hessian(const std::shared_ptr<const Partitioner> &owned,
            const std::shared_ptr<const Partitioner> &ghosted,
            unsigned int block_size);

    virtual ~Hessian() = default;

    /// Finds the parts of the matrix that vmult() can skip because they act only on fixed
    /// unknowns. `fixed` has a flag for each local unknown, ghosts included. What a part
    /// is, and so what the result means, is up to the derived class.
    virtual Mask idle_parts(const Mask &fixed) const = 0;

    /// Computes result = H x. Collective.
    ///
    /// `idle` is either empty, for the full product, or comes from idle_parts(fixed). In
    /// that case x must be zero in the fixed unknowns, and the result is arbitrary in
    /// them.
    virtual void vmult(Vector &result, const Vector &x, const Mask &idle) const = 0;

    /// The matrix with explicit entries. Collective, since a derived class may have to
    /// assemble it first.
    virtual const BlockMatrix &assembled() const = 0;

    /// The diagonal of the matrix, summed over the ranks.
    const Vector &diagonal() const { return diagonal_entries; }

    /// The layout of the local unknowns, ghosts included.
    const Partitioner &partitioner() const { return *source.get_partitioner(); }

    /// Takes a flag for each owned unknown, and appends those of the ghost unknowns, as
    /// their owners have set them. Collective.
    Mask with_ghosts(Mask flags) const;

    /// The number of unknowns of a node.
    const unsigned int block_size;

  protected:
    Vector diagonal_entries;

    /// Scratch vectors with ghost entries, for the argument and the result of a product.
    mutable Vector source;
    mutable Vector image;
  };
} // namespace kinkband
