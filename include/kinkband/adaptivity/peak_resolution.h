#pragma once

#include <kinkband/adaptivity/resolution.h>
#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// Checks that no failure criterion could reach its limit in a peak that is narrower
  /// than the cells, and notes the cells where one could in `resolution`.
  ///
  /// The run computes a criterion's index from the stresses that are recovered at the
  /// nodes. Let δ be the difference between that index and the one computed from the
  /// stresses at a cell's own quadrature points. It is zero if the mesh represents the
  /// stress exactly. A cell is too coarse if δ exceeds the accuracy, unless its index is
  /// so far below 1 that refinement could not lift it there. At a singular corner δ does
  /// not fall with the cells' size.
  ///
  /// `wanted` has one flag for each of Parameters::criteria, and selects those to check.
  /// Collective.
  void check_peaks(const Discretization &discretization,
                   const Vector &x,
                   const Vector &accumulated_slip,
                   const Mask &wanted,
                   Resolution &resolution);
} // namespace kinkband
