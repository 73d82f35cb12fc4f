#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/space/space.h>

namespace kinkband
{
  /// A warning for each field that the mesh, at its finest level, cannot follow.
  /// Collective.
  std::vector<std::string> unresolved_fields(const Space &space,
                                             const Parameters &parameters);
} // namespace kinkband
