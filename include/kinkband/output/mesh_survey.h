#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// What --validate says of the mesh: its cells, pieces, regions and boundaries.
  /// Collective.
  std::string survey_of_mesh(const Parameters &parameters,
                             const Discretization &discretization);
} // namespace kinkband
