#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/space/space.h>

namespace kinkband
{
  /// Resolves Solver/Linear solver. Collective, as is the next.
  bool is_solved_directly(const Space &space, const Parameters &parameters);

  /// The same for the linear subspace below multigrid's smoother.
  bool is_coarse_level_factorised(const Space &linear, const Parameters &parameters);
} // namespace kinkband
