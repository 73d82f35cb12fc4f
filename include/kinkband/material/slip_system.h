#pragma once

#include <kinkband/material/small_tensor.h>

// The ways in which a material can slip.
//
// The plastic deformation is a sum of simple shears, the *slip components*:
//
//     Fp⁻¹ = I − γ12 s⊗m − γ13 s⊗t − γ32 t⊗m,      Fe = F Fp⁻¹.
//
// A *slip system* says which of the three are free. See doc/model.md, and
// doc/laminates.md for the use of each system.
namespace kinkband
{
  /// The axes 1, 2 and 3 of the material, from its BasicCoefficients: the slip direction
  /// s along the fibres or layers, the normal m of the layers, and t = m × s.
  template <typename Values>
  auto material_axes(const Values &c)
  {
    return std::array{c.slip_direction, c.slip_normal,
                      cross(c.slip_normal, c.slip_direction)};
  }

  /// One simple shear γ, which contributes the term −γ a ⊗ b to Fp⁻¹. The planes with the
  /// normal b slide along the direction a.
  struct SlipComponent
  {
    /// The numbers of the axes a and b, as they appear in parameters and in the output.
    const char *name;
    /// The index of a in material_axes(), from 0.
    unsigned int direction;
    /// The index of b in material_axes(), from 0.
    unsigned int normal;
    /// Words for the user, as in the description of `Resistance ratio 13`.
    const char *description;
  };

  /// The three components, in the order in which a node stores them. With the axes in the
  /// order s, t, m, their dyads fill the strict upper triangle of a matrix. So det Fp = 1
  /// for any slip.
  ///
  /// This table cannot simply be extended. The code relies on det Fp = 1, and on a node
  /// having at most three slips: in Triple, in Space and FieldSplit, in the cell kernels,
  /// and in the solver's Groups.
  inline constexpr std::array<SlipComponent, 3> slip_components{
      {{"12", 0, 1, "along s, between the layers"},
       {"13", 0, 2, "along s, within the layers"},
       {"32", 2, 1, "across s, between the layers"}}};

  /// One choice of `Material/Slip system`.
  struct SlipSystem
  {
    /// The value of `Slip system` that selects it.
    const char *name;
    /// Whether each of the slip_components may change. Supports holds the others fixed.
    std::array<bool, 3> is_free;
    /// The pressure p in the friction μ p is a weighted sum of the pressures on the
    /// planes normal to s, m and t. These are the weights. The one for s is ignored.
    std::array<double, 3> pressure_shares;
    /// Whether the variable γ is not a shear, but the crush of a plate. A crush can only
    /// grow, and may let the material overlap itself. See plate.h.
    bool is_crush = false;

    /// Whether γ13 and γ32 are both held. If that is so for all materials, and there is
    /// no Layup, a node stores only γ12.
    bool is_single() const { return !is_free[1] && !is_free[2]; }
  };

  /// All slip systems. To add one that combines the existing slip_components:
  ///
  /// - Insert its row before "crush", and raise the size of the array. "single" has to
  ///   stay first, since it is the default and replaces any other system in plane strain.
  ///   "crush" has to stay last, since plates select it by that position and the choices
  ///   of `Slip system` leave it out.
  /// - Mention it in the description of `Slip system` in source/case/material_section.cc,
  ///   and in doc/laminates.md. `kinkband --print-reference` gives doc/parameters.md.
  ///
  /// No other code has to change. The parser takes its choices from this table, and the
  /// layout of the unknowns, the fixed components and the friction all follow from the
  /// row.
  inline constexpr std::array<SlipSystem, 5> slip_systems{
      {{"single", {true, false, false}, {0, 1, 0}},
       {"fibres", {true, true, false}, {0, 0.5, 0.5}},
       {"layers", {true, false, true}, {0, 1, 0}},
       {"plies", {true, true, true}, {0, 1, 0}},
       {"crush", {true, false, false}, {0, 0, 0}, true}}};
} // namespace kinkband
