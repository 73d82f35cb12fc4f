#pragma once

#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// Tests a state for two situations in which the computed strength of stiff layers is
  /// misleading. The run warns of both: see "What can mislead" in doc/strength.md. With
  /// the paper's laws, both flags stay false.
  struct LayerWatch
  {
    /// Sets both flags for the state `x`. Collective.
    LayerWatch(const Discretization &discretization, const Vector &x);

    /// Whether layers without any imperfection are compressed along their own direction,
    /// under the solution concept `local`. They then never kink, or only at a grip, and
    /// the load overstates the strength.
    bool is_flawless = false;

    /// Whether the compression along the layers is close to their shear modulus in a
    /// noticeable part of the body. The layers then buckle elastically in shear, without
    /// slip. That buckling has no length scale, so the mesh decides its pattern.
    bool is_near_buckling = false;
  };

  /// Checks that `Slip system = single` is adequate in 3D or in a section. That system
  /// lets only γ12 slip. If the shear stress that would drive γ13 or γ32 exceeds the
  /// resistance somewhere, this returns the undeformed position of the largest excess. It
  /// returns nothing with the paper's laws. Collective.
  std::optional<Triple> find_ignored_shear(const Discretization &discretization,
                                           const Vector &x,
                                           const Vector &accumulated_slip);
} // namespace kinkband
