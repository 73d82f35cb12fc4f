#pragma once

#include <kinkband/evolution/history.h>

namespace kinkband
{
  /// Says what the mesh is too coarse for at this spot, and what to do about it.
  std::string coarse_mesh_warning(const Parameters &parameters, const CoarseSpot &spot);

  /// All the ways in which the mesh may have decided the results of this history.
  std::vector<std::string> mesh_warnings(const Parameters &parameters,
                                         const History &history);
} // namespace kinkband
