#pragma once

#include <kinkband/input/expression.h>
#include <kinkband/solver/contact.h>

namespace kinkband
{
  enum class WallShape
  {
    plane,
    roller,
    punch
  };

  struct WallParameters
  {
    std::string name;
    Origin origin;
    std::vector<unsigned int> touches; ///< Indices into MeshDescription::boundaries.

    WallShape shape = WallShape::plane;
    Triple point{};
    Triple direction{}; ///< A plane's normal, or a roller's axis.
    Triple size{};
    double radius = 0;

    std::array<Expression, 3> displacement;
    double friction = 0;
    double stiffness = 0; ///< Zero for a rigid mounting.
    Triple mount_direction{};

    Triple displacement_at(const double time) const
    {
      return {displacement[0]({}, time), displacement[1]({}, time),
              displacement[2]({}, time)};
    }

    /// Of a place relative to `point`.
    Distance distance(Triple place, unsigned int dimension) const;
  };
} // namespace kinkband
