#pragma once

#include <kinkband/input/expression.h>

#include <optional>

namespace kinkband
{
  /// How the layers are stacked: the plies of a Layup, and their Wrinkle. A *flat*
  /// position is one without the wrinkle.
  struct Stack
  {
    /// In degrees, from the lowest ply on. Empty without a Layup.
    std::vector<double> angles;
    Origin origin;
    std::optional<Expression> wrinkle;

    Triple normal{};
    unsigned int axis = 0; ///< That of the normal, with a Layup.
    double lowest = 0;
    double ply_thickness = 0;
    double body_size = 0;

    bool has_layup() const { return !angles.empty(); }

    /// From zero.
    unsigned int ply_at(const Triple &flat) const;

    double angle_at(const Triple &flat) const
    {
      return has_layup() ? angles[ply_at(flat)] : 0;
    }

    /// The fewest equal cells across the plies that end wherever the angle changes.
    unsigned int least_subdivisions() const;

    /// How far the wrinkle moves a point.
    Triple lift(const Triple &flat) const
    {
      return moved({}, wrinkle ? (*wrinkle)(flat) : 0, normal);
    }

    /// The derivative of the wrinkle along the part of axis j that lies in the layers.
    double slope(const Triple &flat, unsigned int j) const;

    /// The unit normal of the wrinkled layer.
    Triple normal_at(const Triple &flat) const;
  };

  /// Whether two angles in degrees give the same fibres.
  inline bool are_parallel(const double a, const double b)
  {
    return std::remainder(a - b, 180) == 0;
  }
} // namespace kinkband
