#pragma once

#include <array>
#include <memory>
#include <vector>

namespace kinkband
{
  /// The leading columns of a supernodal Cholesky factor, in single precision and in
  /// panels of four columns. Substitution is bound by memory traffic and by the overhead
  /// of BLAS on small blocks.
  ///
  /// Vectors have one spare entry at the end, which is zero.
  class TriangularFactor
  {
  public:
    /// The room that so many columns take.
    static std::size_t n_entries(std::size_t height, std::size_t width);

    /// Starts afresh, with the room that all supernodes will take.
    void clear(std::size_t n_entries);

    /// Adds the first `width` columns of a dense matrix with these rows, which is stored
    /// by columns.
    void add_supernode(const std::vector<int> &own_rows,
                       int width,
                       const double *columns,
                       int spare_entry);

    /// Solves L y = x in the leading entries, and eliminates them from the others.
    void forward(double *x) const;

    /// Solves Lᵀ y = x in the leading entries, given y in the others.
    void backward(double *x) const;

    /// Eight rows of a panel, by columns. A panel starts with one that holds the inverse
    /// of its square on the diagonal, and its transpose below. The next has that square's
    /// rows, as zeros.
    struct alignas(32) Tile
    {
      std::array<std::array<float, 8>, 4> columns;
    };

  private:
    struct Supernode
    {
      int n_panels;
      int height; ///< In tiles.
    };

    std::vector<Supernode> supernodes;
    std::vector<int> rows;
    std::unique_ptr<Tile[]> tiles;
    std::size_t n_tiles = 0;
    std::size_t capacity = 0;
    int max_height = 0;
  };
} // namespace kinkband
