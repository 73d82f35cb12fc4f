#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// The description of the mesh that --validate prints: its cells, disconnected pieces,
  /// regions, plies, boundaries and periodic pairs. Collective.
  std::string survey_of_mesh(const Parameters &parameters,
                             const Discretization &discretization);
} // namespace kinkband
