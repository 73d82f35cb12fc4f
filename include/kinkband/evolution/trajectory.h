#pragma once

#include <kinkband/evolution/history.h>

#include <deque>

namespace kinkband
{
  struct State
  {
    Record record;
    Findings findings;
    Vector x;

    /// In the slip entries.
    Vector accumulated_slip;

    /// Whether it has a row in the history, or is to get one.
    bool is_row = true;

    /// Of the step that is tried next. Zero leaves the choice to the stepper.
    double next_length = 0;

    /// A later time that a step has failed to reach because it met an instability, or not
    /// a number. A limit point is expected before it.
    double suspect_time = not_known;

    /// False for the initial state and after a change of the mesh, until it has relaxed.
    bool is_settled = true;

    /// Whether it has been solved only to StepControl::roughness().
    bool is_rough = false;

    /// Whether it has been reached by a jump, so that earlier states do not lead to it.
    bool starts_branch = false;

    /// The viscosity that regularises the jump of which it is a part, or zero.
    double viscosity = 0;

    /// Whether the second-order work of its step was negative.
    bool softens = false;

    double time() const { return record.time; }

    /// Notes that the mesh is about to be refined for the step from this state. See
    /// Findings::refined_at.
    void note_refinement()
    {
      const bool is_noted = findings.refined_at && findings.refined_at->time == time();
      if (time() > 0 && !is_noted && !findings.has_final_strength())
        findings.refined_at = record;
    }
  };

  using Path = std::deque<State>;

  /// The latest state of the path before this time, or else its first.
  inline const State &state_before(const Path &path, const double time)
  {
    return *std::find_if(path.rbegin(), path.rend() - 1,
                         [&](const State &state) { return state.time() < time; });
  }

  /// The state at a limit point, and one that the body gives way to. Their difference is
  /// the mode that LoadError needs.
  struct LimitPoint
  {
    double time = 0;
    Vector x;
    Vector later;
  };

  /// The search behind a barrier is hit or miss near the time at which it starts to
  /// succeed. The lower state that a rejected step has found therefore counts from that
  /// step's time on.
  struct Discovery
  {
    double time = 0;
    Vector x;
  };

  /// All that is needed to go on from here, and thus the content of a checkpoint.
  struct Trajectory
  {
    History history;

    /// The latest states, on the current mesh, for the predictor and for going back.
    Path states;

    /// The lowest modes of the latest test with free slip.
    std::vector<Vector> modes;

    std::optional<Discovery> discovery;

    // While refinement cycles are running:

    /// That of the run's result, once it has been passed.
    std::optional<LimitPoint> limit_point;
    /// The last state of the cycle before, to tell whether this one is on the same
    /// branch.
    std::optional<Vector> former_end;

    /// Goes back to before the initial state. It keeps the cycles and the effort.
    void start_again()
    {
      states.clear();
      modes.clear();
      discovery.reset();
      limit_point.reset();
      history.rows.clear();
      history.findings = {};
    }

    std::vector<Vector *> fields()
    {
      std::vector<Vector *> all;
      for (State &state : states)
        all.insert(all.end(), {&state.x, &state.accumulated_slip});
      for (Vector &mode : modes)
        all.push_back(&mode);
      if (discovery)
        all.push_back(&discovery->x);
      if (limit_point)
        all.insert(all.end(), {&limit_point->x, &limit_point->later});
      if (former_end)
        all.push_back(&*former_end);
      return all;
    }
  };
} // namespace kinkband
