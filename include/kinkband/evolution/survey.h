#pragma once

#include <kinkband/evolution/adaptive_problem.h>

// To *survey* a step is to look for its events, and to enter them into the Findings of
// its new state. The functions here apply EventRules to the records, and add what needs
// the fields: the failure criteria, the place of the failure, and the warnings about the
// layers. events/findings.h says how to add an event. All functions are collective.
namespace kinkband
{
  /// Finds the events of the path's last step, which is taken to have stayed on its
  /// branch. If a controlled step reaches a criterion at which the run stops, the last
  /// state is replaced by the state at that event.
  void survey_step(AdaptiveProblem &problem, Path &path);

  /// For whole steps, when the last state but one has just become the strength: locates
  /// the true maximum of the load within the two steps next to that state.
  void survey_maximum(AdaptiveProblem &problem, Path &path);

  /// Called while a jump is being followed, which started at `before` and has got as far
  /// as `after`. If the jump makes `before` the strength, the function enters that into
  /// the findings of `before`, and returns true. For `is_premature`, see Jump.
  bool survey_limit(AdaptiveProblem &problem,
                    State &before,
                    const State &after,
                    bool is_premature);

  /// Finds the events of the path's last step, if that was a viscous flow to rest. It
  /// records a Jump if the last state starts a new branch, or if the strength awaits its
  /// jump. No equilibria lie within such a step, so no event is located within it. For
  /// `is_premature`, see Jump.
  void survey_jump(AdaptiveProblem &problem, Path &path, bool is_premature);
} // namespace kinkband
