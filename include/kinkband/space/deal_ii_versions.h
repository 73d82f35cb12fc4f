#pragma once

// This file hides the differences between the supported versions of deal.II, 9.4 and
// later.
#include <deal.II/base/config.h>

#include <deal.II/distributed/solution_transfer.h>
#include <deal.II/lac/affine_constraints.h>

namespace kinkband
{
  // DistributedTransfer is the class that transfers solutions on a p4est mesh.
#if DEAL_II_VERSION_GTE(9, 7, 0)
  template <int dim, typename VectorType>
  using DistributedTransfer = dealii::SolutionTransfer<dim, VectorType>;
#else
  template <int dim, typename VectorType>
  using DistributedTransfer =
      dealii::parallel::distributed::SolutionTransfer<dim, VectorType>;
#endif

  /// An object without constraints, for the given locally owned and locally relevant
  /// DoFs.
  inline dealii::AffineConstraints<double>
  empty_constraints([[maybe_unused]] const dealii::IndexSet &owned,
                    const dealii::IndexSet &relevant)
  {
#if DEAL_II_VERSION_GTE(9, 6, 0)
    return dealii::AffineConstraints<double>(owned, relevant);
#else
    return dealii::AffineConstraints<double>(relevant);
#endif
  }
} // namespace kinkband
