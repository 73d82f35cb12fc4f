#pragma once

#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// The derivative of a criterion's peak by the unknowns, relative to the peak. It is
  /// the right-hand side of the dual problem for the criterion's load.
  ///
  /// The peak is taken as a weighted mean over the nodes whose index is near the largest,
  /// so that places which compete for it all count. The layers slip in the direction from
  /// `earlier` to x, which says how the accumulated slip changes. Collective.
  Vector index_sensitivity(const Discretization &discretization,
                           std::size_t criterion,
                           const Vector &earlier,
                           const Vector &x,
                           const Vector &accumulated_slip);
} // namespace kinkband
