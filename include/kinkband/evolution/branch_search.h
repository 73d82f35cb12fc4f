#pragma once

#include <kinkband/evolution/incremental_problem.h>

// The global search of the solution concept `energetic`, which WholeSteps::revise()
// calls. See "The energetic search" in doc/method.md. I is the potential energy, and Diss
// the dissipation of a step. Both functions are collective, and need a path with at least
// two states.
namespace kinkband
{
  /// A solution `x` with a lower energy for the state number `n_kept` of a path, counted
  /// from zero. The first `n_kept` states stay, and the others are to be solved again.
  struct Improvement
  {
    std::size_t n_kept;
    Vector x;
  };

  /// Looks for a solution of the last step with a lower I + Diss than the last state has,
  /// and returns the lowest one found, if any. Newton's method is started from the
  /// unslipped body plus a multiple of one of its low eigenmodes. `effort` is
  /// Solver/Search effort. The search proves no global minimum.
  std::optional<Vector>
  find_lower_branch(IncrementalProblem &problem, const Path &states, unsigned int effort);

  /// Follows the branch of x, a solution at the last state's time, backwards in time for
  /// as long as it has a lower I + Diss than the states of the path. Returns the earliest
  /// such solution, or x itself. The first state of the path is always kept.
  Improvement trace_back(IncrementalProblem &problem, const Path &states, Vector x);
} // namespace kinkband
