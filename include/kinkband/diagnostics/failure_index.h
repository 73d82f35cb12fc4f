#pragma once

#include <kinkband/mechanics/discretization.h>

#include <vector>

namespace kinkband
{
  /// The index of each criterion, in the first entries of the slip. It is taken of the
  /// stresses that are recovered at the nodes, and then averaged. Collective.
  std::vector<Vector> failure_indices(const Discretization &discretization,
                                      const Vector &x,
                                      const Vector &accumulated_slip);

  /// The same without the averaging.
  std::vector<Vector> local_indices(const Discretization &discretization,
                                    const Vector &x,
                                    const Vector &accumulated_slip);

  /// The index of the stress at a quadrature point, with this accumulated slip. It is not
  /// a number where the formula has no value.
  double index_at(const Discretization &discretization,
                  const CriterionParameters &criterion,
                  const PointState &point,
                  double kappa);

  double largest_index(const Space &space, const Vector &index);
} // namespace kinkband
