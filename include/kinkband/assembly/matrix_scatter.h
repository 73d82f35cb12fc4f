#pragma once

#include <kinkband/algebra/block_matrix.h>
#include <kinkband/base/lanes.h>
#include <kinkband/space/space.h>

namespace kinkband
{
  /// The matrix of a space, and where each block of each cell goes in it.
  class MatrixScatter
  {
  public:
    /// It has room for the flagged cells, or without flags for all.
    explicit MatrixScatter(const Space &space, const Mask &cells = {});

    /// Adds the symmetric matrices of the first cells of a batch, given as the blocks
    /// (a, b) with a ≤ b in the order (0,0), (0,1), (1,1), (0,2), ..., each by rows.
    void add_cells(const unsigned int *cells, unsigned int n_cells, const Lanes *blocks);

    BlockMatrix matrix;
    const Space &space;

  private:
    template <int n_components>
    void add_cell(unsigned int cell, const double *blocks);

    std::vector<std::size_t> first_slot; ///< For each cell.
    std::vector<unsigned int> slots;
    std::vector<unsigned char> is_plain; ///< No node of the cell is constrained.
  };
} // namespace kinkband
