#pragma once

#include <kinkband/algebra/elimination_tree.h>
#include <kinkband/algebra/hessian_operator.h>
#include <kinkband/algebra/triangular_factor.h>

#include <optional>

namespace kinkband
{
  /// The Schur complement that is left of a rank's part of a matrix once its interior
  /// unknowns are eliminated. It is a dense matrix on the free unknowns of the shared
  /// nodes.
  struct SchurComplement
  {
    std::vector<int> unknowns;   ///< The local indices of its rows.
    std::vector<double> entries; ///< Its lower triangle, column after column.
    double n_factor_entries = 0; ///< The size of the interior's factor.
    double n_operations = 0;     ///< An estimate of the work of the elimination.
  };

  /// Eliminates this rank's interior unknowns from matrix + diag(shift) by the
  /// multifrontal Cholesky method, with LAPACK on each front. The fixed unknowns and
  /// NodeStiffness::reliefs are left out. CHOLMOD's numeric phase could neither leave out
  /// unknowns without a new analysis, nor stop before the shared nodes.
  ///
  /// The columns of the Cholesky factor go into `factor`, whose rows are the local
  /// unknowns. Returns the Schur complement, or nothing if the interior is not positive
  /// definite.
  std::optional<SchurComplement> factorise_interior(const EliminationTree &tree,
                                                    const HessianOperator &matrix,
                                                    const Vector &shift,
                                                    TriangularFactor &factor);
} // namespace kinkband
