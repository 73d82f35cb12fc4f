#pragma once

#include <kinkband/base/triple.h>

#include <optional>

namespace kinkband
{
  /// A Cartesian coordinate system: an origin and three right-handed, orthonormal axes.
  /// The default is the global system.
  struct RigidFrame
  {
    Triple origin{};
    std::array<Triple, 3> axes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};

    /// Returns the system at `origin` whose first axis points towards the point a, and
    /// whose first two axes span a plane through the point b. Returns nothing if the
    /// three points lie on a line.
    static std::optional<RigidFrame>
    through(const Triple &origin, const Triple &a, const Triple &b);

    /// direction() and point() convert a vector or a point from this system to global
    /// coordinates.
    Triple direction(const Triple &local) const;
    Triple point(const Triple &local) const
    {
      return plus_multiple(origin, 1, direction(local));
    }
  };

  /// A rotation or a translation. If `axis` is given, the motion is a right-handed
  /// rotation by `degrees` about the line through `centre` along `axis`. Otherwise it is
  /// a translation, and `centre` is the vector to add.
  struct RigidMotion
  {
    Triple centre;
    std::optional<Triple> axis{}; ///< A unit vector.
    double degrees = 0;

    /// Returns where the motion takes a point.
    Triple point(const Triple &given) const;

    /// Returns a vector after the motion. A translation leaves it unchanged.
    Triple direction(const Triple &given) const;
  };
} // namespace kinkband
