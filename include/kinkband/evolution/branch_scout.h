#pragma once

#include <kinkband/evolution/limit_points.h>
#include <kinkband/evolution/step.h>

namespace kinkband
{
  /// The last of the states has been reached in one step that may have left its branch.
  /// Follows that branch aside, in shorter steps, and returns the findings with what it
  /// has met. The states stay as they are.
  Findings scout_branch(const LimitPoints &limits,
                        const std::deque<State> &states,
                        const StepSolution &solution);
} // namespace kinkband
