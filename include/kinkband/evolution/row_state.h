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

  /// Solves for the state at a time within the last step of the main path, which stays as
  /// it is. The findings of that state end at its time. Collective.
  std::optional<StepFailure>
  solve_row(AdaptiveProblem &problem, double time, RowState &row);
} // namespace kinkband
