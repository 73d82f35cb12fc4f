#pragma once

#include <kinkband/solver/triangular_factor.h>

#include <cholmod.h>

class Epetra_CrsMatrix;

namespace kinkband
{
  /// Eliminates one rank's interior unknowns with CHOLMOD, and leaves those on the
  /// interface. Unknowns are named by their local column in the matrix.
  class PartialCholesky
  {
  public:
    /// Both lists hold whole nodes, of `block_size` unknowns in a row.
    PartialCholesky(const Epetra_CrsMatrix &pattern,
                    int block_size,
                    const std::vector<int> &interior,
                    const std::vector<int> &interface);
    PartialCholesky(const PartialCholesky &) = delete;
    ~PartialCholesky();

    /// Takes the entries in the pattern's order, and a diagonal D in place of the
    /// interface's own block. False if that is not positive definite.
    bool factorise(const std::vector<double> &entries,
                   const std::vector<double> &interface_diagonal,
                   TriangularFactor &result);

    /// What the elimination has made of D, as a dense lower triangle by columns.
    std::vector<double> interface_block() const;

    /// The unknowns as they are eliminated, with the interface last.
    std::vector<int> order;
    const int n_interior;
    double operations_per_entry = 0;

  private:
    void order_interior(const Epetra_CrsMatrix &pattern,
                        int block_size,
                        const std::vector<int> &interior);
    void extract_lower_triangle(const Epetra_CrsMatrix &pattern);
    void check_status() const;

    cholmod_common common{};
    cholmod_factor *factor = nullptr;
    /// The reordered lower triangle by columns, and where its entries come from.
    std::vector<int> starts;
    std::vector<int> rows;
    std::vector<int> sources;
  };
} // namespace kinkband
