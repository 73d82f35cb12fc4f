#pragma once

#include <kinkband/evolution/incremental_problem.h>

namespace kinkband
{
  /// A better solution for the step that follows the first `n_kept` states.
  struct Improvement
  {
    std::size_t n_kept;
    Vector x;
  };

  /// Looks for a lower I + Diss than that of the last state, on branches that grow from
  /// the low modes of the body.
  std::optional<Vector>
  find_lower_branch(IncrementalProblem &problem, const Path &states, unsigned int effort);

  /// Follows the branch of x, a solution at the last state's time, back for as long as
  /// it is lower than the states found there.
  Improvement trace_back(IncrementalProblem &problem, const Path &states, Vector x);
} // namespace kinkband
