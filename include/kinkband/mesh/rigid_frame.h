#pragma once

#include <kinkband/base/triple.h>

#include <optional>

namespace kinkband
{
  /// Right-handed unit axes at an origin.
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
  };

  /// A turn about a line through `centre`. Without an axis, a shift by `centre`.
  struct RigidMotion
  {
    Triple centre;
    std::optional<Triple> axis{}; ///< Of unit length.
    double degrees = 0;

    Triple point(const Triple &given) const;
    Triple direction(const Triple &given) const;
  };
} // namespace kinkband
