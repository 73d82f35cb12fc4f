#pragma once

#include <kinkband/evolution/adaptive_problem.h>

namespace kinkband
{
  /// Completes a trajectory from a checkpoint of this version, or one whose loads were
  /// read on another gauge. What it lacks is read off its rows.
  void migrate(std::uint64_t version,
               const IncrementalProblem &problem,
               Trajectory &trajectory);

  /// Brings a trajectory into line with criteria that have changed since its checkpoint.
  /// They do not change the path, so the run goes on unless their loads would then be
  /// wrong. Returns a note for the user. Collective.
  std::string adopt_criteria(const IncrementalProblem &problem, Trajectory &trajectory);
} // namespace kinkband
