#pragma once

#include <kinkband/evolution/adaptive_problem.h>

// Applies the rules for events to the states of a path, and enters what they find.
namespace kinkband
{
  /// For the last step, which has stayed on its branch. It is cut short at a failure that
  /// ends the run.
  void survey_step(AdaptiveProblem &problem, Path &path);

  /// Locates the strength within the whole steps on either side of the last state but
  /// one.
  void survey_maximum(AdaptiveProblem &problem, Path &path);

  /// For a jump from `before` that has reached `after`. Returns whether it makes `before`
  /// the strength.
  bool survey_limit(AdaptiveProblem &problem,
                    State &before,
                    const State &after,
                    bool is_premature);

  /// For the last step, in which the body has come to rest at a fixed time.
  void survey_jump(AdaptiveProblem &problem, Path &path, bool is_premature);
} // namespace kinkband
