#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/space/space.h>

namespace kinkband
{
  /// Whether the systems on this space are preconditioned by multigrid, and not by
  /// Cholesky factors. For `Solver/Linear solver = automatic`, the size and the shape of
  /// the problem decide. Collective.
  bool is_solved_iteratively(const Space &space, const Parameters &parameters);

  /// Whether the coarse level of the two-level cycle, the Q1 space `linear`, is solved
  /// with Cholesky factors, and not by algebraic multigrid. Collective.
  bool is_coarse_level_factorised(const Space &linear, const Parameters &parameters);
} // namespace kinkband
