#pragma once

#include <kinkband/adaptivity/resolution.h>
#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// Checks that the cells of a plate are short against its Band width wherever it has
  /// crushed. A band that is spread over longer cells takes too much energy, and so makes
  /// the plate too strong. Collective.
  void check_crush(const Discretization &discretization,
                   const Vector &accumulated_crush,
                   Resolution &resolution);
} // namespace kinkband
