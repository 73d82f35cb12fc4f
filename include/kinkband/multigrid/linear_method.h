#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/space/space.h>

namespace kinkband
{
  /// Resolves Solver/Linear solver. Collective, as is the next.
  bool is_solved_iteratively(const Space &space, const Parameters &parameters);

  /// Whether the linear subspace below multigrid's smoother is solved directly.
  bool is_coarse_level_factorised(const Space &linear, const Parameters &parameters);
} // namespace kinkband
