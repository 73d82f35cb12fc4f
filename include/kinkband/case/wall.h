#pragma once

#include <kinkband/input/expression.h>
#include <kinkband/solver/contact.h>

namespace kinkband
{
  enum class WallShape
  {
    plane,  ///< A half-space.
    roller, ///< A disc in 2D, and an infinite cylinder in 3D.
    punch   ///< A box with edges along the axes, whose corners may be rounded.
  };

  /// A subsection `Wall NAME`: a rigid obstacle that can push the body but not pull it.
  /// It translates, and does not turn. See doc/rigs.md.
  struct WallParameters
  {
    std::string name;
    Origin origin;
    std::vector<unsigned int> touches; ///< Indices into MeshDescription::boundaries.

    WallShape shape = WallShape::plane;

    /// A point of the plane, or the centre of the roller or punch, before any
    /// displacement.
    Triple point{};

    /// The unit normal of a plane, which points towards the body, or the unit axis of a
    /// roller. It is zero for a punch.
    Triple direction{};

    Triple size{};     ///< The edge lengths of a punch. Zero for the other shapes.
    double radius = 0; ///< The radius of a roller, or of a punch's corners.

    std::array<Expression, 3> displacement; ///< Formulas in t only.
    double friction = 0; ///< Coulomb's coefficient between wall and body.

    /// The stiffness of the spring on which the wall is mounted. Zero stands for a rigid
    /// mounting.
    double stiffness = 0;

    /// The unit vector along which that spring pushes the wall towards the body.
    Triple mount_direction{};

    Triple displacement_at(const double time) const
    {
      return {displacement[0]({}, time), displacement[1]({}, time),
              displacement[2]({}, time)};
    }

    /// The signed distance of a point from the wall's surface, which is negative inside
    /// the wall, with its gradient and its Hessian. `place` is the position of the point
    /// relative to the wall's `point`, after the wall has moved.
    Distance distance(Triple place, unsigned int dimension) const;
  };
} // namespace kinkband
