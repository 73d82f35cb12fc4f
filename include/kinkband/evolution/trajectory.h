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

    /// False for the initial state and after a change of the mesh, until it has relaxed.
    bool is_settled = true;

    /// Whether it has been reached by a jump, so that earlier states do not lead to it.
    bool starts_branch = false;

    /// The viscosity that regularises the jump of which it is a part, or zero.
    double viscosity = 0;

    /// Whether the second-order work of its step was negative.
    bool softens = false;

    double time() const { return record.time; }
  };

  using Path = std::deque<State>;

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

    std::vector<Vector *> fields()
    {
      std::vector<Vector *> all;
      for (State &state : states)
        all.insert(all.end(), {&state.x, &state.accumulated_slip});
      for (Vector &mode : modes)
        all.push_back(&mode);
      if (discovery)
        all.push_back(&discovery->x);
      return all;
    }
  };
} // namespace kinkband
