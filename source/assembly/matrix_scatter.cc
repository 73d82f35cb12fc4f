#include <kinkband/assembly/matrix_scatter.h>

namespace kinkband
{
  namespace
  {
    /// Calls visit(a, b, master of a, master of b) for all pairs (a, b) of a cell's nodes
    /// and all their masters. Pairs of masters below the diagonal are skipped, since the
    /// matrix stores only its upper blocks.
    template <typename Visit>
    void for_master_pairs(const Space &space, const unsigned int cell, const Visit &visit)
    {
      const unsigned int *nodes = space.nodes_of(cell);
      const auto &first = space.first_master;
      for (unsigned int a = 0; a < space.n_cell_nodes(); ++a)
        for (unsigned int m = first[nodes[a]]; m < first[nodes[a] + 1]; ++m)
          for (unsigned int b = 0; b < space.n_cell_nodes(); ++b)
            for (unsigned int n = first[nodes[b]]; n < first[nodes[b] + 1]; ++n)
              if (space.masters[m].node <= space.masters[n].node)
                visit(a, b, space.masters[m], space.masters[n]);
    }

    /// Adds `weight` times an n × n block, or times its transpose, to a slot of the
    /// matrix. The block's entries are `stride` doubles apart.
    template <int n, int stride, bool is_transposed>
    [[gnu::always_inline]] inline void add_block(const double *block,
                                                 const double weight,
                                                 BlockMatrix &matrix,
                                                 const unsigned int slot)
    {
#pragma GCC unroll 4
      for (int i = 0; i < n; ++i)
#pragma GCC unroll 4
        for (int j = 0; j < n; ++j)
          matrix.entry<n>(slot, i, j) +=
              weight * block[(is_transposed ? j * n + i : i * n + j) * stride];
    }

    BlockMatrix::Neighbours find_neighbours(const Space &space, const Mask &cells)
    {
      Assert(cells.empty() || cells.size() == space.cells.size(),
             dealii::ExcMessage("The mask needs one flag for each cell."));
      BlockMatrix::Neighbours neighbours(space.n_nodes());
      for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
        if (cells.empty() || cells[cell] != 0)
          for_master_pairs(space, cell,
                           [&](auto, auto, const auto &row, const auto &column) {
                             if (row.node < column.node)
                               neighbours[row.node].push_back(column.node);
                           });
      for (auto &list : neighbours) {
        std::sort(list.begin(), list.end());
        list.erase(std::unique(list.begin(), list.end()), list.end());
      }
      return neighbours;
    }
  } // namespace

  MatrixScatter::MatrixScatter(const Space &space, const Mask &cells)
      : matrix(space.owned,
               space.ghosted,
               space.n_components(),
               find_neighbours(space, cells))
      , space(space)
  {
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
      first_slot.push_back(slots.size());
      const unsigned int *nodes = space.nodes_of(cell);
      is_plain.push_back(
          std::none_of(nodes, nodes + space.n_cell_nodes(),
                       [&](auto node) { return space.is_constrained(node); }));
      if (!cells.empty() && cells[cell] == 0)
        continue;
      if (is_plain.back() == 0)
        for_master_pairs(space, cell,
                         [&](auto, auto, const auto &row, const auto &column) {
                           slots.push_back(matrix.slot_of(row.node, column.node));
                         });
      else
        for (unsigned int b = 0; b < space.n_cell_nodes(); ++b)
          for (unsigned int a = 0; a <= b; ++a)
            slots.push_back(matrix.slot_of(std::min(nodes[a], nodes[b]),
                                           std::max(nodes[a], nodes[b])));
    }
    slots.shrink_to_fit();
  }

  template <int n_components>
  void MatrixScatter::add_cell(const unsigned int cell, const double *blocks)
  {
    AssertIndexRange(cell, first_slot.size());
    AssertIndexRange(first_slot[cell], slots.size());
    AssertDimension(space.node_size, unsigned(n_components));
    constexpr int stride = Lanes::width;
    constexpr int block_length = n_components * n_components * stride;
    const unsigned int *slot = &slots[first_slot[cell]];
    const auto add = [&](const double *block, const bool is_transposed,
                         const double weight) {
      if (is_transposed)
        add_block<n_components, stride, true>(block, weight, matrix, *slot++);
      else
        add_block<n_components, stride, false>(block, weight, matrix, *slot++);
    };
    const unsigned int *nodes = space.nodes_of(cell);
    if (is_plain[cell] != 0)
      for (unsigned int b = 0; b < space.n_cell_nodes(); ++b)
        for (unsigned int a = 0; a <= b; ++a, blocks += block_length)
          add(blocks, nodes[a] > nodes[b], 1);
    else
      for_master_pairs(space, cell,
                       [&](auto a, auto b, const auto &row, const auto &column) {
                         const auto [low, high] = std::minmax(a, b);
                         add(blocks + (high * (high + 1) / 2 + low) * block_length, a > b,
                             row.weight * column.weight);
                       });
  }

  void MatrixScatter::add_cells(const unsigned int *cells,
                                const unsigned int n_cells,
                                const Lanes *blocks)
  {
    Assert(n_cells <= Lanes::width, dealii::ExcMessage("Each cell needs a lane."));
    const auto *entries = reinterpret_cast<const double *>(blocks);
    for (unsigned int l = 0; l < n_cells; ++l)
      if (space.node_size == 3)
        add_cell<3>(cells[l], entries + l);
      else
        add_cell<4>(cells[l], entries + l);
  }
} // namespace kinkband
