#pragma once

#include <kinkband/algebra/hessian.h>

namespace kinkband
{
  /// Dense blocks, one for each pair of coupled nodes. The ranks' parts are never summed,
  /// so that assembly needs no messages.
  ///
  /// Only the upper blocks are stored, and their last rows and columns apart from the
  /// rest. Where the last unknowns of nodes are fixed, a product then reads less than
  /// half of it.
  class BlockMatrix final : public Hessian
  {
  public:
    /// For each local node, the higher ones that this rank couples it to, ascending.
    using Neighbours = std::vector<std::vector<unsigned int>>;

    BlockMatrix(const std::shared_ptr<const Partitioner> &owned,
                const std::shared_ptr<const Partitioner> &ghosted,
                unsigned int block_size,
                const Neighbours &neighbours);

    unsigned int n_nodes() const { return starts.size() - 1; }
    unsigned int n_owned_nodes() const
    {
      return diagonal_entries.locally_owned_size() / block_size;
    }

    /// A node's blocks have the slots from this one, which is on the diagonal, up to the
    /// next node's.
    unsigned int first_slot(const unsigned int node) const { return starts[node]; }
    unsigned int column_of(const unsigned int slot) const { return columns[slot]; }
    unsigned int slot_of(unsigned int low_node, unsigned int high_node) const;

    /// n is the block size.
    template <int n>
    [[gnu::always_inline]] double &entry(const std::size_t slot, const int i, const int j)
    {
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

    double entry(const std::size_t slot, const int i, const int j) const
    {
      return block_size == 3 ? entry<3>(slot, i, j) : entry<4>(slot, i, j);
    }

    /// For a block that will soon be read out of turn.
    void prefetch(const std::size_t slot) const
    {
      __builtin_prefetch(&leading[slot * (block_size - 1) * (block_size - 1)]);
      __builtin_prefetch(&trailing[slot * (2 * block_size - 1)]);
    }

    /// Calls visit(node, slot, i, j) for the upper triangle of this rank's part.
    template <typename Visit>
    void for_upper_entries(const Visit &visit) const
    {
      for (unsigned int node = 0; node < n_nodes(); ++node)
        for (auto slot = starts[node]; slot < starts[node + 1]; ++slot)
          for (unsigned int i = 0; i < block_size; ++i)
            for (auto j = columns[slot] == node ? i : 0; j < block_size; ++j)
              visit(node, slot, i, j);
    }

    void begin_assembly();
    /// The block is given by rows.
    void add_to_diagonal_block(unsigned int node, const double *block);
    /// Sums the diagonal over the ranks.
    void end_assembly();

    /// One for the nodes whose blocks couple no free last unknown, and two for those that
    /// have no free unknown at all.
    Mask idle_parts(const Mask &fixed) const override;
    void vmult(Vector &result, const Vector &x, const Mask &idle) const override;
    const BlockMatrix &assembled() const override { return *this; }

    /// Flags the local nodes that another rank than their owner couples. Collective.
    Mask shared_nodes() const;

  private:
    template <int n>
    void multiply(double *result, const double *x, const Mask &idle) const;

    std::vector<unsigned int> starts{0};
    std::vector<unsigned int> columns;
    std::vector<double> leading;
    /// The last column above the diagonal, and the last row.
    std::vector<double> trailing;
  };
} // namespace kinkband
