#pragma once

#include <array>
#include <vector>

struct cholmod_factor_struct;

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
    void assign(const cholmod_factor_struct &factor, int n_columns);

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
    };

    std::vector<Supernode> supernodes;
    std::vector<int> rows;
    std::vector<Tile> tiles;
    int max_height = 0;
  };
} // namespace kinkband
