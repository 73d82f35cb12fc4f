#pragma once

#include <kinkband/adaptivity/resolution.h>
#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// Checks that the cells are short enough for every kink band that could form in the
  /// present state, and notes those that are not in `resolution`.
  ///
  /// A coarse mesh cannot represent a band at all, so its solution gives no sign of one.
  /// The check therefore tests the stability of the continuous problem. Let the layers
  /// turn by the angle A(x) sin(k s), where s is the distance along them, and the
  /// amplitude A varies slowly. That changes the energy by
  ///
  ///     ¼ ∫ (G(k) − σ) A² + (C / k²) |∇⊥A|²,    1 / G(k) = 1 / G + 1 / (h + 2 ε k²).
  ///
  /// Here σ is the compression along the layers, G their shear modulus, h the slope of
  /// the slip resistance where they slip, ε the gradient coefficient, C the stiffness
  /// across the layers, and ∇⊥ the gradient in that direction (after Fleck and Shu, J.
  /// Mech. Phys. Solids 43, 1995). A band can form where some A makes the integral
  /// negative. So σ has to exceed the tangent modulus G(0), and over a wide enough
  /// region.
  ///
  /// The mesh can represent the slow amplitude A even if it cannot represent the sine.
  /// For each of several wavenumbers k, the check solves
  ///
  ///     (G(k) − σ + c) u − div((C / k²) ∇⊥u) = 1
  ///
  /// for the *landscape function* u, with a constant shift c that makes the first factor
  /// positive. The minima of 1/u − c are lower bounds of the local eigenvalues of the
  /// energy above (Filoche and Mayboroda, PNAS 109, 2012). One solve thus shows all
  /// places that could kink: those where 1/u − c is negative.
  ///
  /// `x` and `accumulated_slip` are the state at `time`. Layers that have slipped before
  /// count as slipping, which errs on the safe side. For a plate, the function calls
  /// check_crush() instead. Collective.
  void check_bands(const Discretization &discretization,
                   const Vector &x,
                   const Vector &accumulated_slip,
                   double time,
                   Resolution &resolution);
} // namespace kinkband
