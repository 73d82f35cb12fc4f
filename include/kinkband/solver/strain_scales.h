#pragma once

// Distances between states, as Setting::largest_strain() measures them.
namespace kinkband
{
  /// The energy of a smaller one is near round-off.
  constexpr double faint_strain = 2e-5;

  /// A quadratic model holds this far, and distinct branches lie further apart.
  constexpr double small_strain = 5e-3;

  /// That of a young band, of which no linearization tells anything.
  constexpr double band_strain = 0.1;
} // namespace kinkband
