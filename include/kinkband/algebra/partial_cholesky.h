#pragma once

#include <kinkband/algebra/triangular_factor.h>

#include <optional>

class Epetra_CrsMatrix;

namespace kinkband
{
  /// Eliminates one rank's interior unknowns, and leaves those on its border. Unknowns
  /// are named by their local column in the matrix.
  ///
  /// CHOLMOD finds the order and the supernodes, and LAPACK factorises the fronts.
  /// CHOLMOD's own numeric phase cannot stop short of the border.
  class PartialCholesky
  {
  public:
    /// Both lists hold whole nodes, of `block_size` unknowns in a row.
    PartialCholesky(const Epetra_CrsMatrix &pattern,
                    int block_size,
                    const std::vector<int> &interior,
                    const std::vector<int> &border);

    /// Takes the entries in the pattern's order. Returns what the elimination adds to
    /// the border's block, as a dense lower triangle by columns, unless the interior is
    /// not positive definite.
    std::optional<std::vector<double>> factorise(const std::vector<double> &entries,
                                                 TriangularFactor &result) const;

    /// The unknowns as they are eliminated, with the border last.
    std::vector<int> order;
    const int n_interior;
    double operations_per_entry = 0;

  private:
    /// A dense matrix whose first `width` unknowns are eliminated together.
    struct Front
    {
      std::vector<int> rows; ///< Ascending indices into `order`.
      int width;
      std::size_t parent; ///< The last front is the border's.
    };

    void order_interior(const std::vector<int> &interior);
    void find_fronts();
    void add_entries(const Front &front,
                     const std::vector<double> &entries,
                     std::vector<int> &row_in_front,
                     double *dense) const;
    void
    pass_on(const Front &front, const double *dense, std::vector<double> &parent) const;

    const Epetra_CrsMatrix &pattern;
    const int block_size;
    std::vector<int> place; ///< Of each local column in `order`, or −1.
    std::vector<Front> fronts;
  };
} // namespace kinkband
