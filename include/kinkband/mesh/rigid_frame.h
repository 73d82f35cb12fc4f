#pragma once

#include <kinkband/base/triple.h>

#include <optional>

namespace kinkband
{
  /// Right-handed unit axes at an origin. It is also the motion that takes the global
  /// axes there.
  struct RigidFrame
  {
    Triple origin{};
    std::array<Triple, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

    /// Its first axis points at a, and b lies in the plane of its first two. Empty if the
    /// three points lie on a line.
    static std::optional<RigidFrame>
    through(const Triple &origin, const Triple &a, const Triple &b);

    Triple direction(const Triple &local) const;
    Triple point(const Triple &local) const { return moved(origin, 1, direction(local)); }

    /// About the line through `centre` along a unit vector.
    void turn(const Triple &centre, const Triple &axis, double degrees);
  };
} // namespace kinkband
