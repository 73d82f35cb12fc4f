#pragma once

#include <kinkband/adaptivity/resolution.h>
#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// Checks that the cells are short enough for every kink band that could form now.
  ///
  /// A coarse mesh cannot represent a band at all, so its solution gives no sign of one.
  /// The check therefore asks the continuous problem. Let the layers turn by A(x) sin(k
  /// s) along their length s, where the amplitude A varies slowly. That changes the
  /// energy by
  ///
  ///     ¼ ∫ (G(k) − σ) A² + (C / k²) |∇⊥A|²,    1 / G(k) = 1 / G + 1 / (h + 2 ε k²).
  ///
  /// Here σ is the compression along the layers, G their shear modulus, h the slope of
  /// the slip resistance where they slip, and C their stiffness across (after Fleck and
  /// Shu, J. Mech. Phys. Solids 43, 1995). A band can form where some A makes that
  /// negative. So σ has to exceed the tangent modulus G(0), and over a wide enough
  /// region.
  ///
  /// The mesh can represent A, though not the sine. For each k it solves
  /// (G(k) − σ + c) u − div((C / k²) ∇⊥u) = 1, with a shift c that makes the first factor
  /// positive. The minima of 1/u − c are lower bounds of the local eigenvalues (Filoche
  /// and Mayboroda, PNAS 109, 2012), so one solve shows all places that could kink.
  ///
  /// `x` and `accumulated_slip` are the state at `time`. Layers that have slipped before
  /// count as slipping, which errs on the safe side. For a plate, this is check_crush().
  /// Collective.
  void check_bands(const Discretization &discretization,
                   const Vector &x,
                   const Vector &accumulated_slip,
                   double time,
                   Resolution &resolution);
} // namespace kinkband
