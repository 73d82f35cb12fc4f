#pragma once

#include <kinkband/mechanics/discretization.h>

#include <vector>

namespace kinkband
{
  /// For each cell, the spacing of its nodes along the layers, over the length
  /// √(ε / (σ − Gₜ)) in which a kink band can form there. It can where the compression σ
  /// exceeds the tangent shear modulus Gₜ. A coarse mesh hides such a band altogether,
  /// and so from any estimate that looks at the solution.
  ///
  /// It is zero except among the cells whose slip grows fastest on the way from `before`
  /// to `after`. `accumulated_slip` belongs to `before`. Collective.
  std::vector<double> band_coarseness(const Discretization &discretization,
                                      const Vector &before,
                                      const Vector &accumulated_slip,
                                      const Vector &after);
} // namespace kinkband
