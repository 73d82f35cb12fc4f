#pragma once

// Three typical distances between states, as Scales::largest_strain() measures them.
namespace kinkband
{
  /// The smallest distance that is worth resolving. The energy of a smaller perturbation
  /// is close to round-off.
  constexpr double faint_strain = 2e-5;

  /// The distance up to which a quadratic model of the energy holds. Distinct branches of
  /// solutions lie further apart than this.
  constexpr double small_strain = 5e-3;

  /// The typical strain in a kink band that has just formed. A linearisation says nothing
  /// about a change of this size.
  constexpr double band_strain = 0.1;
} // namespace kinkband
