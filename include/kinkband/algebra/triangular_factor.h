#pragma once

#include <array>
#include <vector>

namespace kinkband
{
  /// The leading columns of a supernodal Cholesky factor, in single precision and in
  /// tiles of 4 × 4. Substitution is bound by memory traffic and by the overhead of BLAS
  /// on small blocks, and it is most of a run's time.
  ///
  /// Vectors have one spare entry at the end, which is zero.
  class TriangularFactor
  {
  public:
    bool empty() const { return supernodes.empty(); }

    /// Lays out columns with the same rows, of which the first `width` are their own.
    void add_supernode(const std::vector<int> &own_rows, int width, int spare_entry);

    /// Takes their entries from a dense matrix by columns, once all are laid out.
    void set_supernode(std::size_t index, const double *columns, int height, int width);

    /// Solves L y = x in the leading entries, and eliminates them from the others.
    void forward(double *x) const;

    /// Solves Lᵀ y = x in the leading entries, given y in the others.
    void backward(double *x) const;

    /// By columns. One on the diagonal holds its inverse.
    using Tile = std::array<std::array<float, 4>, 4>;

  private:
    /// In tiles.
    struct Supernode
    {
      int width;
      int height;
      std::size_t first_tile;
    };

    std::vector<Supernode> supernodes;
    std::vector<int> rows;
    std::vector<Tile> tiles;
    std::size_t n_tiles = 0;
    int max_height = 0;
  };
} // namespace kinkband
