#pragma once

#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// The solution of f̄ − (length/2)² Δf̄ = f with no flux, within each ply (Peerlings et
  /// al., Int. J. Numer. Meth. Eng. 39, 1996). At a surface, a linear f gives its mean
  /// over that length. Both fields are in the first entries of the slip. Collective.
  Vector
  averaged(const Discretization &discretization, const Vector &field, double length);
} // namespace kinkband
