#pragma once

#include <kinkband/space/space.h>

#include <optional>

namespace kinkband
{
  /// An undeformed place at which the displaced surface has passed through itself, if
  /// there is one. Collective.
  std::optional<Triple> find_surface_fold(const Space &space, const Vector &x);
} // namespace kinkband
