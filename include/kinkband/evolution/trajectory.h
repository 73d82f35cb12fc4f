#pragma once

#include <kinkband/evolution/history.h>

#include <deque>

namespace kinkband
{
  struct State
  {
    Record record;
    Findings findings;
    /// False for the parts of a step that had to be halved.
    bool is_row = true;
    /// How often the next step is halved from the outset.
    std::uint64_t halvings = 0;
    Vector x;
    /// In the slip entries.
    Vector accumulated_slip;

    double time() const { return record.time; }
  };

  /// All that is needed to go on from here, and thus the content of a checkpoint.
  struct Trajectory
  {
    History history;
    /// The latest states, on the current mesh, for the predictor and for going back.
    std::deque<State> states;
    /// The lowest modes of the latest test with free slip.
    std::vector<Vector> modes;

    std::vector<Vector *> fields()
    {
      std::vector<Vector *> all;
      for (State &state : states)
        all.insert(all.end(), {&state.x, &state.accumulated_slip});
      for (Vector &mode : modes)
        all.push_back(&mode);
      return all;
    }
  };
} // namespace kinkband
