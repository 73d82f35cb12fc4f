#pragma once

#include <kinkband/algebra/hessian.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  /// A symmetric sparse matrix that consists of dense blocks, one for each pair of
  /// coupled nodes. Each rank keeps the contributions of its own cells. These parts are
  /// never summed over the ranks, so that assembly has to exchange only the diagonal.
  ///
  /// The blocks (a, b) with a ≤ b are stored in compressed rows, and the index of a block
  /// in that storage is called its slot. The last row and column of each block lie in an
  /// array of their own. Where the last unknowns of the nodes are fixed, such as slip
  /// that sticks, a product skips that array, and reads less than half of what both
  /// triangles would take.
  class BlockMatrix final : public Hessian
  {
  public:
    /// The sparsity pattern. For each local node it lists, in ascending order, the nodes
    /// with a higher local index that this rank couples to it.
    using Neighbours = std::vector<std::vector<unsigned int>>;

    /// Makes a zero matrix with the given pattern. See Hessian for the other arguments.
    BlockMatrix(const std::shared_ptr<const Partitioner> &owned,
                const std::shared_ptr<const Partitioner> &ghosted,
                unsigned int block_size,
                const Neighbours &neighbours);

    /// The number of local nodes, ghosts included.
    unsigned int n_nodes() const { return starts.size() - 1; }
    unsigned int n_owned_nodes() const
    {
      return diagonal_entries.locally_owned_size() / block_size;
    }

    /// The blocks in the row of `node` have the slots
    /// [first_slot(node), first_slot(node + 1)), and the first of them is the diagonal
    /// block. So first_slot(n_nodes()) is the number of blocks.
    unsigned int first_slot(const unsigned int node) const
    {
      AssertIndexRange(node, starts.size());
      return starts[node];
    }

    /// The node in whose column the block in `slot` lies.
    unsigned int column_of(const unsigned int slot) const
    {
      AssertIndexRange(slot, columns.size());
      return columns[slot];
    }

    /// The slot of the block (low_node, high_node), which must be in the pattern.
    unsigned int slot_of(unsigned int low_node, unsigned int high_node) const;

    /// Entry (i, j) of the block in `slot`. The template argument n must equal the block
    /// size.
    template <int n>
    [[gnu::always_inline]] double &entry(const std::size_t slot, const int i, const int j)
    {
      AssertDimension(n, block_size);
      AssertIndexRange(slot, columns.size());
      constexpr int m = n - 1;
      return i < m && j < m ? leading[slot * m * m + i * m + j]
                            : trailing[slot * (2 * m + 1) + (i < m ? i : m + j)];
    }

    template <int n>
    [[gnu::always_inline]] double
    entry(const std::size_t slot, const int i, const int j) const
    {
      return const_cast<BlockMatrix &>(*this).entry<n>(slot, i, j);
    }

    /// Entry (i, j) of a block, for callers that do not know the block size at compile
    /// time.
    double entry(const std::size_t slot, const int i, const int j) const
    {
      return block_size == 3 ? entry<3>(slot, i, j) : entry<4>(slot, i, j);
    }

    /// Asks the processor to load a block into its cache. This helps when blocks are read
    /// in another order than they are stored.
    void prefetch(const std::size_t slot) const
    {
      __builtin_prefetch(&leading[slot * (block_size - 1) * (block_size - 1)]);
      __builtin_prefetch(&trailing[slot * (2 * block_size - 1)]);
    }

    /// Calls visit(node, slot, i, j) for each entry in the upper triangle of this rank's
    /// part, the diagonal included. That is entry (i, j) of the block in `slot`, which
    /// lies in the row of `node`.
    template <typename Visit>
    void for_upper_entries(const Visit &visit) const
    {
      for (unsigned int node = 0; node < n_nodes(); ++node)
        for (auto slot = starts[node]; slot < starts[node + 1]; ++slot)
          for (unsigned int i = 0; i < block_size; ++i)
            for (auto j = columns[slot] == node ? i : 0; j < block_size; ++j)
              visit(node, slot, i, j);
    }

    /// Sets all entries to zero.
    void begin_assembly();

    /// Adds a dense block, stored row by row, to the diagonal block of a local node.
    void add_to_diagonal_block(unsigned int node, const double *block);

    /// Computes diagonal() by summing the diagonal entries over the ranks. Collective.
    void end_assembly();

    /// Returns a code for each local node, which tells vmult() how much to read of the
    /// node's row of blocks:
    /// - 0: all of it.
    /// - 1: not the blocks' last rows and columns, since the last unknown is fixed in the
    ///   node and in all its higher neighbours.
    /// - 2: nothing, since all unknowns of the node are fixed.
    Mask idle_parts(const Mask &fixed) const override;

    void vmult(Vector &result, const Vector &x, const Mask &idle) const override;
    const BlockMatrix &assembled() const override { return *this; }

    /// Flags the local nodes on the interface between the ranks: those that some rank
    /// other than their owner couples to another node. Collective.
    Mask shared_nodes() const;

  private:
    /// Multiplies by this rank's part of the matrix. Both arrays include the ghosts.
    template <int n>
    void multiply(double *result, const double *x, const Mask &idle) const;

    std::vector<unsigned int> starts{0}; ///< See first_slot().
    std::vector<unsigned int> columns;   ///< See column_of().

    /// For each slot, the block without its last row and column, stored row by row.
    std::vector<double> leading;

    /// For each slot, the block's last column without its last entry, and then its last
    /// row.
    std::vector<double> trailing;
  };
} // namespace kinkband
