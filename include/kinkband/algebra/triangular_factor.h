#pragma once

#include <array>
#include <memory>
#include <vector>

namespace kinkband
{
  /// The columns of a sparse Cholesky factor L that belong to a rank's interior unknowns,
  /// with forward and backward substitution.
  ///
  /// The factor consists of supernodes: sets of consecutive columns with the same rows.
  /// Substitution is limited by memory traffic, and BLAS has too much overhead on such
  /// small blocks. So the entries are stored in single precision, in the order in which
  /// they are read. Each supernode is cut into panels of four columns, and each panel
  /// into tiles of eight rows.
  ///
  /// The rows that pad a supernode to whole tiles all refer to one spare entry at the end
  /// of the vectors. That entry must exist and be zero.
  class TriangularFactor
  {
  public:
    /// The number of floats, padding included, in which a supernode with `height` rows
    /// and `width` columns is stored.
    static std::size_t n_entries(std::size_t height, std::size_t width);

    /// Removes all supernodes, and reserves room for new ones. `n_entries` must be at
    /// least the sum of n_entries() over these.
    void clear(std::size_t n_entries);

    /// Appends a supernode with `width` columns. `own_rows` has the vector index of each
    /// of its rows, starting with the `width` unknowns that it eliminates. `columns` has
    /// the entries, column by column. `spare_entry` is the index of the vectors' spare
    /// entry.
    void add_supernode(const std::vector<int> &own_rows,
                       int width,
                       const double *columns,
                       int spare_entry);

    /// Forward substitution, in place. With the interior unknowns I and the other
    /// unknowns B, it solves L_II y_I = x_I and subtracts L_BI y_I from x_B.
    void forward(double *x) const;

    /// Backward substitution, in place. Given the solution y_B in the entries B of x, it
    /// solves L_IIᵀ y_I = x_I − L_BIᵀ y_B.
    void backward(double *x) const;

    /// Eight rows of a panel, stored column by column.
    ///
    /// The first tile of a panel is special. Its upper half holds the inverse of the
    /// panel's 4 × 4 diagonal block, and its lower half the transpose of that inverse.
    /// The ordinary tiles follow, starting with the one that contains the diagonal block,
    /// in which that block and the rows above it are zero.
    struct alignas(32) Tile
    {
      std::array<std::array<float, 8>, 4> columns;
    };

  private:
    struct Supernode
    {
      int n_panels;
      int height; ///< The number of padded rows, divided by eight.
    };

    std::vector<Supernode> supernodes;
    std::vector<int> rows; ///< The padded row indices of each supernode in turn.
    std::unique_ptr<Tile[]> tiles;
    std::size_t n_tiles = 0;
    std::size_t capacity = 0; ///< The number of allocated tiles.
    int max_height = 0;
  };
} // namespace kinkband
