#pragma once

#include <kinkband/evolution/stepper.h>

namespace kinkband
{
  /// The state of a row of the history, with its lowest modes.
  struct RowState
  {
    State state;
    std::vector<Vector> modes;
  };

  /// Solves for the state at a time within the last step of the main path, and stores it
  /// in `row`. The path stays unchanged, so the times of the rows do not influence the
  /// steps. The row's findings hold only the events up to its time. Collective.
  std::optional<StepFailure>
  solve_row(AdaptiveProblem &problem, double time, RowState &row);
} // namespace kinkband
