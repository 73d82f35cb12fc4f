#pragma once

#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// What makes a state of stiff layers mislead.
  struct LayerWatch
  {
    /// Collective.
    LayerWatch(const Discretization &discretization, const Vector &x);

    /// They are compressed along themselves, and have no flaw to kink at.
    bool is_flawless = false;

    /// They are about to buckle in shear while they stick.
    bool is_near_buckling = false;
  };

  /// A place in 3D where a shear that `single` ignores exceeds the resistance.
  /// Collective.
  std::optional<Triple> find_ignored_shear(const Discretization &discretization,
                                           const Vector &x,
                                           const Vector &accumulated_slip);
} // namespace kinkband
