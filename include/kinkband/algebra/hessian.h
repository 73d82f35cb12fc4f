#pragma once

#include <kinkband/base/vector.h>

namespace kinkband
{
  class BlockMatrix;

  /// A symmetric matrix, however it is stored. It is the sum of the ranks' parts, which
  /// overlap in the ghost nodes.
  class Hessian
  {
  public:
    using Partitioner = dealii::Utilities::MPI::Partitioner;

    /// Local nodes are the owned ones and then the ghosts, each with `block_size`
    /// unknowns in a row. That size is 3 or 4.
    Hessian(const std::shared_ptr<const Partitioner> &owned,
            const std::shared_ptr<const Partitioner> &ghosted,
            unsigned int block_size);
    virtual ~Hessian() = default;

    /// Flags what a product need not read, given these fixed unknowns and ghosts.
    virtual Mask idle_parts(const Mask &fixed) const = 0;

    /// With `idle` parts, x must be zero in those fixed unknowns, and the result is
    /// arbitrary there.
    virtual void vmult(Vector &result, const Vector &x, const Mask &idle) const = 0;

    /// Collective. It may have to compute the entries.
    virtual const BlockMatrix &assembled() const = 0;

    const Vector &diagonal() const { return diagonal_entries; }
    const Partitioner &partitioner() const { return *source.get_partitioner(); }

    /// Appends the owners' flags for the ghosts. Collective.
    Mask with_ghosts(Mask flags) const;

    const unsigned int block_size;

  protected:
    Vector diagonal_entries;
    mutable Vector source; ///< Scratch with ghosts, as is the next.
    mutable Vector image;
  };
} // namespace kinkband
