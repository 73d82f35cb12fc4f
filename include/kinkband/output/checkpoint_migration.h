#pragma once

#include <kinkband/evolution/adaptive_problem.h>

namespace kinkband
{
  /// Completes a trajectory from a checkpoint of this version, or one whose loads were
  /// read on another gauge. What it lacks is read off its rows.
  void migrate(std::uint64_t version,
               const IncrementalProblem &problem,
               Trajectory &trajectory);
} // namespace kinkband
