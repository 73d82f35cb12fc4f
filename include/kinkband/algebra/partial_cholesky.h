#pragma once

#include <kinkband/algebra/elimination_tree.h>
#include <kinkband/algebra/hessian_operator.h>
#include <kinkband/algebra/triangular_factor.h>

#include <optional>

namespace kinkband
{
  /// What is left of a rank's part of a matrix once its interior is eliminated.
  struct Remainder
  {
    std::vector<int> unknowns;   ///< Local.
    std::vector<double> entries; ///< Its lower triangle, column after column.
    double n_factor_entries = 0;
    double n_operations = 0;
  };

  /// Factorises the interior of the operator plus a diagonal, front by front, with
  /// LAPACK. Fixed unknowns are left out. CHOLMOD's numeric phase could neither do that
  /// without a new analysis, nor stop short of the shared nodes.
  ///
  /// The factor's rows are local unknowns. Empty unless the interior is positive
  /// definite.
  std::optional<Remainder> factorise_interior(const EliminationTree &tree,
                                              const HessianOperator &matrix,
                                              const Vector &shift,
                                              TriangularFactor &factor);
} // namespace kinkband
