#pragma once

#include <kinkband/mechanics/discretization.h>

#include <vector>

namespace kinkband
{
  /// The index of each criterion, in the first entries of the slip. It is taken of the
  /// stresses that are recovered at the nodes. Collective.
  std::vector<Vector> failure_indices(const Discretization &discretization,
                                      const Vector &x,
                                      const Vector &accumulated_slip);

  double largest_index(const Space &space, const Vector &index);
} // namespace kinkband
