#pragma once

#include <kinkband/mechanics/discretization.h>

#include <vector>

namespace kinkband
{
  /// Returns the failure index of each of Parameters::criteria, as a nodal field. The
  /// index is the criterion's formula in the stresses, and reaches 1 at failure.
  ///
  /// The Cauchy stresses are projected onto the nodes (see Recovery), the formula is
  /// evaluated there, and the result is averaged over the criterion's averaging length
  /// (see Averaging). Each Vector has the layout of the solution `x`, and holds the index
  /// in the place of each node's first slip component. Collective.
  std::vector<Vector> failure_indices(const Discretization &discretization,
                                      const Vector &x,
                                      const Vector &accumulated_slip);

  /// Like failure_indices(), but without the averaging. Collective.
  std::vector<Vector> local_indices(const Discretization &discretization,
                                    const Vector &x,
                                    const Vector &accumulated_slip);

  /// Evaluates a criterion for the stress at one quadrature point and the accumulated
  /// slip `kappa`, without projection or averaging. Returns NaN if the formula has no
  /// finite value there.
  double index_at(const Discretization &discretization,
                  const CriterionParameters &criterion,
                  const PointState &point,
                  double kappa);

  /// The maximum of one of the failure_indices() over the unconstrained nodes of all
  /// ranks. Collective.
  double largest_index(const Space &space, const Vector &index);
} // namespace kinkband
