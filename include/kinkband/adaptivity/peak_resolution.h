#pragma once

#include <kinkband/adaptivity/resolution.h>
#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// Checks that no criterion could reach its limit in a peak that is narrower than the
  /// cells.
  ///
  /// The index is taken of the stresses at the nodes. Within a cell it differs from the
  /// index of the cell's own stresses by some δ, which is zero if the mesh represents the
  /// stress exactly. A cell is too coarse if δ exceeds the accuracy, unless its index is
  /// so far below 1 that refinement could not lift it there. At a singular corner δ does
  /// not fall with the cells' size.
  ///
  /// `wanted` flags the criteria to check. Collective.
  void check_peaks(const Discretization &discretization,
                   const Vector &x,
                   const Vector &accumulated_slip,
                   const Mask &wanted,
                   Resolution &resolution);
} // namespace kinkband
