#pragma once

#include <kinkband/algebra/setting.h>
#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// Describes displacement and slip to the solvers, in the norm ∫ |u|² / L² + γ², with
  /// the body's diameter L. The result refers to the discretization.
  Setting mechanical_setting(const Discretization &discretization);

  /// Translations, rotations, uniform slip, and nothing that depends on the layers.
  std::vector<Vector> near_null_space(const Space &space);

  Mask slip_unknowns(const Space &space);

  /// All but the displacements.
  Mask strain_unknowns(const Space &space);

  Mask either(Mask a, const Mask &b);
} // namespace kinkband
