#pragma once

#include <kinkband/material/small_tensor.h>

namespace kinkband
{
  /// The axes 1, 2 and 3 of the material: s, m and t = m × s.
  template <typename Values>
  auto material_axes(const Values &c)
  {
    return std::array{c.slip_direction, c.slip_normal,
                      cross(c.slip_normal, c.slip_direction)};
  }

  /// The term −γ a ⊗ b of Fp⁻¹.
  struct SlipComponent
  {
    const char *name;
    unsigned int direction; ///< The place of a among material_axes().
    unsigned int normal;    ///< That of b.
    const char *description;
  };

  /// Their dyads make up a triangle, so that det Fp = 1.
  inline constexpr std::array<SlipComponent, 3> slip_components{
      {{"12", 0, 1, "along s, between the layers"},
       {"13", 0, 2, "along s, within the layers"},
       {"32", 2, 1, "across s, between the layers"}}};

  struct SlipSystem
  {
    const char *name;
    std::array<bool, 3> is_free; ///< For each component.
    /// The share of the pressure along each axis in that which causes friction.
    std::array<double, 3> pressure_shares;
    /// Whether its variable is the crush of a plate, and no shear. A crush can only grow,
    /// and may let the material overlap itself. See plate.h.
    bool is_crush = false;

    bool is_single() const { return !is_free[1] && !is_free[2]; }
  };

  inline constexpr std::array<SlipSystem, 5> slip_systems{
      {{"single", {true, false, false}, {0, 1, 0}},
       {"fibres", {true, true, false}, {0, 0.5, 0.5}},
       {"layers", {true, false, true}, {0, 1, 0}},
       {"plies", {true, true, true}, {0, 1, 0}},
       {"crush", {true, false, false}, {0, 0, 0}, true}}};
} // namespace kinkband
