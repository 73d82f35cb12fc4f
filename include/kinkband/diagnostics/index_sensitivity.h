#pragma once

#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// Returns (1/f) ∂f/∂x, where f is the peak of a criterion's index and x are the
  /// unknowns. This vector is the right-hand side of the dual problem that estimates the
  /// mesh error of the load at which the criterion is reached. `criterion` is an index
  /// into Parameters::criteria.
  ///
  /// A maximum has no derivative, so f is replaced by a weighted mean over the nodes
  /// whose index is close to the maximum. Every place that might hold the peak on a finer
  /// mesh then counts. The index may also depend on the accumulated slip κ. To
  /// differentiate κ, the slip is taken to go on in the direction of x − `earlier`.
  /// Collective.
  Vector index_sensitivity(const Discretization &discretization,
                           std::size_t criterion,
                           const Vector &earlier,
                           const Vector &x,
                           const Vector &accumulated_slip);
} // namespace kinkband
