#include <kinkband/base/lanes.h>
#include <kinkband/discretization/matrix_scatter.h>

namespace kinkband
{
  namespace
  {
    /// Calls visit(a, b, master of a, master of b) for all pairs of a cell's nodes.
    template <typename Visit>
    void for_master_pairs(const Space &space, const unsigned int cell, const Visit &visit)
    {
      const unsigned int *nodes = space.nodes_of(cell);
      const auto &first = space.first_master;
      for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
        for (unsigned int m = first[nodes[a]]; m < first[nodes[a] + 1]; ++m)
          for (unsigned int b = 0; b < space.nodes_per_cell; ++b)
            for (unsigned int n = first[nodes[b]]; n < first[nodes[b] + 1]; ++n)
              visit(a, b, space.masters[m], space.masters[n]);
    }

    /// Adds block (a, b) of a cell matrix of which only the upper triangle is stored.
    template <int n, int stride>
    [[gnu::always_inline]] inline void add_block(const double *blocks,
                                                 const unsigned int a,
                                                 const unsigned int b,
                                                 const double weight,
                                                 double *target,
                                                 const unsigned int row_length)
    {
      const auto [low, high] = std::minmax(a, b);
      const double *block = blocks + (high * (high + 1) / 2 + low) * n * n * stride;
      const unsigned int row_step = (a <= b ? n : 1) * stride;
      const unsigned int column_step = (a <= b ? 1 : n) * stride;
#pragma GCC unroll 4
      for (int i = 0; i < n; ++i)
#pragma GCC unroll 4
        for (int j = 0; j < n; ++j)
          target[i * row_length + j] += weight * block[i * row_step + j * column_step];
    }

    BlockMatrix::Neighbours find_neighbours(const Space &space)
    {
      BlockMatrix::Neighbours neighbours(space.n_nodes());
      std::vector<unsigned int> coupled;
      for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
        coupled.clear();
        for (unsigned int a = 0; a < space.nodes_per_cell; ++a) {
          const unsigned int node = space.nodes_of(cell)[a];
          for (auto m = space.first_master[node]; m < space.first_master[node + 1]; ++m)
            coupled.push_back(space.masters[m].node);
        }
        for (const unsigned int node : coupled)
          neighbours[node].insert(neighbours[node].end(), coupled.begin(), coupled.end());
      }

      for (unsigned int node = 0; node < space.n_nodes(); ++node) {
        auto &list = neighbours[node];
        list.push_back(node);
        std::sort(list.begin(), list.end());
        list.erase(std::unique(list.begin(), list.end()), list.end());
      }
      return neighbours;
    }

  } // namespace

  MatrixScatter::MatrixScatter(const Space &space)
      : matrix(*space.ghosted, space.n_components(), find_neighbours(space))
      , space(space)
  {
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
      first_slot.push_back(slots.size());
      for_master_pairs(space, cell, [&](auto, auto, const auto &row, const auto &column) {
        slots.push_back(matrix.slot_of(row.node, column.node));
      });
      const unsigned int *nodes = space.nodes_of(cell);
      is_plain.push_back(std::all_of(nodes, nodes + space.nodes_per_cell, [&](auto node) {
        return node < space.n_owned_nodes && !space.is_constrained(node);
      }));
    }
    slots.shrink_to_fit();
  }

  template <int n_components, int stride>
  void MatrixScatter::add_cell(const unsigned int cell, const double *blocks)
  {
    const BlockMatrix::Slot *slot = &slots[first_slot[cell]];
    if (is_plain[cell] != 0) {
      const unsigned int n_nodes = space.nodes_per_cell;
      double *owned_values = matrix.entries_of(0);
      for (unsigned int a = 0; a < n_nodes; ++a)
        for (unsigned int b = 0; b < n_nodes; ++b, ++slot)
          add_block<n_components, stride>(blocks, a, b, 1., owned_values + slot->offset,
                                          slot->row_length);
      return;
    }

    for_master_pairs(
        space, cell, [&](auto a, auto b, const auto &row, const auto &column) {
          add_block<n_components, stride>(blocks, a, b, row.weight * column.weight,
                                          matrix.entries_of(row.node) + slot->offset,
                                          slot->row_length);
          ++slot;
        });
  }

  template void MatrixScatter::add_cell<3, Lanes::width>(unsigned int, const double *);
  template void MatrixScatter::add_cell<4, Lanes::width>(unsigned int, const double *);

} // namespace kinkband
