#pragma once

#include <kinkband/input/expression.h>

#include <optional>

namespace kinkband
{
  /// The geometry of the layers: the plies of Material/Layup, and the waviness that
  /// Mesh/Wrinkle gives them.
  ///
  /// The mesh is first built with flat layers, and positions in it are called *flat*. The
  /// wrinkle w then moves each point from X to X + w(X) m, where m is the normal of the
  /// flat layers. The plies all have the same thickness.
  struct Stack
  {
    /// The angle of each ply in degrees, in the order of rising coordinate along `axis`.
    /// Empty without a Layup.
    std::vector<double> angles;

    Origin origin;                     ///< Where the Layup was written.
    std::optional<Expression> wrinkle; ///< w, as a formula in the flat position.

    /// The unit vector m. It is zero if there is neither a Layup nor a Wrinkle.
    Triple normal{};

    /// The coordinate axis along which m is largest. With a Layup, m is parallel to it.
    unsigned int axis = 0;

    double lowest = 0; ///< The coordinate along `axis` at which the first ply starts.
    double ply_thickness = 0;
    double body_size = 0; ///< The diagonal of the body's bounding box.

    bool has_layup() const { return !angles.empty(); }

    /// The index into `angles` of the ply that contains a flat position. A position
    /// outside the stack gives the nearest ply. There must be a Layup.
    unsigned int ply_at(const Triple &flat) const;

    /// The angle in degrees of the ply at a flat position, or zero without a Layup.
    double angle_at(const Triple &flat) const
    {
      return has_layup() ? angles[ply_at(flat)] : 0;
    }

    /// The smallest number of equal cells through the thickness that has a cell face
    /// wherever the ply angle changes. For [0/0/90/90] it is 2, and without a Layup it is
    /// 1.
    unsigned int least_subdivisions() const;

    /// The vector w(X) m by which the wrinkle moves the flat position X.
    Triple lift(const Triple &flat) const
    {
      return plus_multiple({}, wrinkle ? (*wrinkle)(flat) : 0, normal);
    }

    /// Component j of the gradient of w within the plane of the flat layers, by a central
    /// difference. There must be a wrinkle.
    double slope(const Triple &flat, unsigned int j) const;

    /// The unit normal of the wrinkled layer. It is parallel to m − ∇w, with the gradient
    /// that slope() gives.
    Triple normal_at(const Triple &flat) const;
  };

  /// Whether two ply angles in degrees differ by a multiple of 180°, so that their fibres
  /// are parallel.
  inline bool are_parallel(const double a, const double b)
  {
    return std::remainder(a - b, 180) == 0;
  }
} // namespace kinkband
