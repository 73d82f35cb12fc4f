#pragma once

#include <kinkband/adaptivity/resolution.h>
#include <kinkband/case/parameters.h>

namespace kinkband
{
  /// Checks that the mesh can represent the data of the case: the wrinkle, the
  /// directions, the coefficients, the initial slip and the loads. It notes the cells
  /// that cannot in `resolution`.
  ///
  /// Each formula is compared with its finite element interpolant at a fixed large number
  /// of points, so that a flaw is found even if it lies between all nodes and quadrature
  /// points. A cell is too long along an axis if the formula has a hump (a rise followed
  /// by a fall, or the reverse) along it that the interpolant misses. A step from one
  /// value to another does not count: no mesh could interpolate it, but every mesh sees
  /// both values, so LoadError can judge its effect. Collective.
  void check_data(const Parameters &parameters, Resolution &resolution);
} // namespace kinkband
