#pragma once

#include <kinkband/evolution/incremental_problem.h>

namespace kinkband
{
  /// The number of states that predict() can use.
  constexpr unsigned int predictor_depth = 4;

  /// A start for the step to `time`. It extrapolates the latest states in the load, not
  /// in time, to the order that gives the lowest value of the objective.
  Vector predict(IncrementalProblem &problem,

                 const std::deque<State> &states,
                 double time);
} // namespace kinkband
