#pragma once

#include <kinkband/evolution/history.h>

namespace kinkband
{
  /// The warning for one place that has failed a check of the mesh. It says what the mesh
  /// does not resolve there, and what to do about it.
  std::string coarse_mesh_warning(const Parameters &parameters, const CoarseSpot &spot);

  /// All warnings that the results may depend on the mesh: a missed accuracy, places that
  /// are too coarse, and load drops so small that another mesh may not have them.
  std::vector<std::string> mesh_warnings(const Parameters &parameters,
                                         const History &history);
} // namespace kinkband
