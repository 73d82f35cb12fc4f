#pragma once

#include <kinkband/evolution/incremental_problem.h>

namespace kinkband
{
  /// The record of the largest load in the last step, which began at `load_before`, and
  /// in the one before it if that went the same way. It solves parts of these steps, and
  /// takes the load curve to be concave up to its maximum.
  Record find_load_peak(IncrementalProblem &problem,
                        const std::deque<State> &states,
                        double load_before);
} // namespace kinkband
