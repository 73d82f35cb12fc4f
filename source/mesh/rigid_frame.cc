#include <kinkband/mesh/rigid_frame.h>

namespace kinkband
{
  std::optional<RigidFrame>
  RigidFrame::through(const Triple &origin, const Triple &a, const Triple &b)
  {
    const Triple first = plus_multiple(a, -1, origin);
    const Triple third = cross(first, plus_multiple(b, -1, origin));
    if (!std::isnormal(length_of(third)))
      return std::nullopt;
    RigidFrame frame{origin, {first, cross(third, first), third}};
    for (Triple &axis : frame.axes)
      axis = plus_multiple({}, 1 / length_of(axis), axis);
    return frame;
  }

  Triple RigidFrame::direction(const Triple &local) const
  {
    return plus_multiple(
        plus_multiple(plus_multiple({}, local[0], axes[0]), local[1], axes[1]), local[2],
        axes[2]);
  }

  // Rodrigues' formula: with the unit axis k and r = given − centre, the rotated point is
  // given + sin θ k × r + (1 − cos θ) k × (k × r).
  Triple RigidMotion::point(const Triple &given) const
  {
    if (!axis)
      return plus_multiple(given, 1, centre);
    const double angle = degrees * M_PI / 180;
    const Triple across = cross(*axis, plus_multiple(given, -1, centre));
    return plus_multiple(plus_multiple(given, std::sin(angle), across),
                         1 - std::cos(angle), cross(*axis, across));
  }

  Triple RigidMotion::direction(const Triple &given) const
  {
    return RigidMotion{{}, axis, degrees}.point(given);
  }
} // namespace kinkband
