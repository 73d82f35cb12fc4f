#pragma once

#include <kinkband/algebra/block_matrix.h>
#include <kinkband/base/lanes.h>
#include <kinkband/space/space.h>

namespace kinkband
{
  /// A BlockMatrix with the sparsity pattern of a space, and the means to add cell
  /// matrices to it. It does the work of AffineConstraints::distribute_local_to_global():
  /// the blocks of constrained nodes go to their masters. The place of every block in the
  /// matrix is looked up once, in the constructor.
  class MatrixScatter
  {
  public:
    /// The pattern covers the cells that `cells` flags, or all cells if the mask is
    /// empty. Only these cells may be added later.
    explicit MatrixScatter(const Space &space, const Mask &cells = {});

    /// Adds the symmetric matrices of `n_cells` cells. Lane l of `blocks` belongs to
    /// cells[l].
    ///
    /// A cell matrix consists of n × n blocks, with n = Space::node_size. There is one
    /// block for each pair a ≤ b of indices into Space::nodes_of(), in the order (0,0),
    /// (0,1), (1,1), (0,2) and so on. Entry (i, j) of block (a, b) is therefore
    ///
    ///     blocks[((b (b + 1) / 2 + a) n + i) n + j].
    void add_cells(const unsigned int *cells, unsigned int n_cells, const Lanes *blocks);

    BlockMatrix matrix;
    const Space &space;

  private:
    /// Adds one cell's matrix. `blocks` points at that cell's lane, so its entries are
    /// Lanes::width doubles apart.
    template <int n_components>
    void add_cell(unsigned int cell, const double *blocks);

    /// For each cell, where its part of `slots` starts.
    std::vector<std::size_t> first_slot;
    /// The BlockMatrix slot of each block, in the order in which add_cell() adds them.
    std::vector<unsigned int> slots;
    /// For each cell, whether none of its nodes is constrained.
    std::vector<unsigned char> is_plain;
  };
} // namespace kinkband
