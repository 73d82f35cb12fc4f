#pragma once

#include <kinkband/evolution/incremental_problem.h>
#include <kinkband/solver/stability.h>

namespace kinkband
{
  /// The branch that leads from `previous` to the state x at `time`.
  struct BranchSegment
  {
    IncrementalProblem &problem;
    const State &previous;
    double time;
    const Vector &x;
    /// Guesses for the lowest modes along it.
    std::vector<Vector> modes;

    /// When the lowest eigenvalue passes zero.
    double locate_instability(Variations variations);

    /// When a lower state first comes within reach along the lowest mode.
    double locate_escape(const Vector &mode);
  };
} // namespace kinkband
