#pragma once

#include <kinkband/evolution/adaptive_problem.h>

namespace kinkband
{
  /// Brings a trajectory that has just been read from a checkpoint of the format
  /// `version` up to date. That is needed for the versions 1 and 2, which lack the loads
  /// and most events, and if Output/Load now selects another gauge. The loads, the
  /// drops, the yield and the ultimate load are then computed anew from the rows of the
  /// history. Jumps, criteria and a final strength keep their gauge. A run with
  /// Refinement/Accuracy starts again from t = 0 instead, because its cycles have aimed
  /// at another load.
  void migrate(std::uint64_t version,
               const IncrementalProblem &problem,
               Trajectory &trajectory);

  /// Adapts a trajectory to failure criteria that differ from those of its checkpoint.
  /// Criteria do not affect the solution, so the run can usually go on. It starts again
  /// from t = 0 if a criterion may have been reached before the checkpoint, since the
  /// load of that event has to be located. Returns a note for the user. Collective.
  std::string adopt_criteria(const IncrementalProblem &problem, Trajectory &trajectory);
} // namespace kinkband
