#pragma once

#include <kinkband/space/space.h>

#include <optional>

namespace kinkband
{
  /// Tests whether the surface, displaced by `x`, has passed through itself. The model
  /// has no self-contact that would prevent this, so the run warns of it. Returns the
  /// undeformed position of one face where it has happened, or nothing. Collective.
  std::optional<Triple> find_surface_fold(const Space &space, const Vector &x);
} // namespace kinkband
