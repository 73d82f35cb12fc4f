#pragma once

#include <kinkband/adaptivity/resolution.h>
#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// Checks that the cells of a plate are short compared with Material/Band width
  /// wherever the plate has crushed, and notes those that are not in `resolution`. A band
  /// that is spread over longer cells takes too much energy, and so makes the plate too
  /// strong. Collective.
  void check_crush(const Discretization &discretization,
                   const Vector &accumulated_crush,
                   Resolution &resolution);
} // namespace kinkband
