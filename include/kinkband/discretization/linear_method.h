#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/discretization/space.h>

namespace kinkband
{
  /// Whether Cholesky factors are the faster way on this space. Collective, as is the
  /// next.
  bool suits_factors(const Space &space, const Parameters &parameters);

  /// Resolves Solver/Linear solver.
  bool is_solved_directly(const Space &space, const Parameters &parameters);
} // namespace kinkband
