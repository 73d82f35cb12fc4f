#pragma once

#include <kinkband/evolution/incremental_problem.h>

namespace kinkband
{
  /// Recognises maxima of the load and jumps, and enters them in the findings of the
  /// states that follow them. It is valid until the mesh changes.
  struct LimitPoints
  {
    const Parameters &parameters;
    IncrementalProblem &problem;

    /// A smaller stray descent after this state is no jump worth reporting.
    double least_descent(const State &state) const;

    /// A larger one is a jump for certain, however it ends.
    double certain_descent(const State &state) const;

    /// Whether a step from this state to `time` locates a limit point well enough.
    bool is_resolved(const State &state, double time) const;

    /// Whether a step that has strayed is worth a search for its jump.
    bool may_have_jumped(const State &before,
                         const State &after,
                         double load_before,
                         double stray_descent) const;

    /// Whether two states at about one time differ as much as a jump has to.
    bool differ(const State &before, const State &after) const;

    /// For the last of these states, which has been reached without a jump, in a step
    /// that began at the load `load_before`.
    void note_continuous_step(std::deque<State> &states, double load_before) const;

    /// `approach` is a state shortly before `before`, or that one itself.
    void note_jump(const State &approach,
                   const State &before,
                   const State &after,
                   bool is_premature,
                   Findings &findings) const;

    /// The branch ends at the last of these states, with a jump that is not followed.
    void note_branch_end(std::deque<State> &states) const;
  };
} // namespace kinkband
