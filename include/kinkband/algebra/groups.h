#pragma once

#include <kinkband/base/triple.h>
#include <kinkband/base/vector.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  /// Divides a vector into groups of `width` consecutive unknowns, for a non-smooth term
  /// w |z| in which |z| is the Euclidean norm of a group's values z. That term has a kink
  /// at z = 0: the corner of the absolute value for one unknown, and the tip of a cone
  /// for three.
  ///
  /// A group is named by the local index of its first unknown. Its values are handled as
  /// a Triple, which is padded with zeros if the width is one.
  struct Groups
  {
    unsigned int width = 1; ///< One or three.

    /// The first unknown of the group that contains unknown i.
    unsigned int first_of(const unsigned int i) const
    {
      return width == 1 ? i : i - i % 3;
    }

    /// The entries of `values` in the group that starts at `first`.
    template <typename Values>
    Triple at(const Values &values, const unsigned int first) const
    {
      Assert(first_of(first) == first, dealii::ExcMessage("No group starts there."));
      const double *entries = &*values.begin() + first;
      return width == 1 ? Triple{entries[0]} : Triple{entries[0], entries[1], entries[2]};
    }

    /// Overwrites the entries of `values` in the group that starts at `first`.
    template <typename Values>
    void set(Values &values, const unsigned int first, const Triple &entries) const
    {
      for (unsigned int c = 0; c < width; ++c)
        values.begin()[first + c] = entries[c];
    }

    /// Adds factor · z to the group that starts at `first`.
    void
    add(Vector &sum, const unsigned int first, const double factor, const Triple &z) const
    {
      set(sum, first, plus_multiple(at(sum, first), factor, z));
    }

    /// The norm |z|.
    double size(const Triple &z) const
    {
      return width == 1 ? std::abs(z[0]) : std::sqrt(dot(z, z));
    }

    /// The unit vector z / |z|, or zero if z is zero.
    Triple direction(const Triple &z) const
    {
      const double r = size(z);
      return r == 0       ? Triple{}
             : width == 1 ? Triple{std::copysign(1, z[0])}
                          : Triple{z[0] / r, z[1] / r, z[2] / r};
    }

    /// One stiffness for a whole group: the largest magnitude of its entries in
    /// `diagonal`.
    double stiffness(const Vector &diagonal, const unsigned int first) const
    {
      const auto [a, b, c] = at(diagonal, first);
      return std::max({std::abs(a), std::abs(b), std::abs(c)});
    }
  };

  /// The part of z that is perpendicular to a unit vector.
  inline Triple across(const Triple &z, const Triple &direction)
  {
    return plus_multiple(z, -dot(z, direction), direction);
  }

  /// The matrix stiffness · (I − n ⊗ n) for a unit vector n. With the stiffness w / |z|
  /// and n = z / |z|, this is the Hessian of the cone w |z|, which resists only a turning
  /// of z.
  inline std::array<Triple, 3> turning_block(const double stiffness, const Triple &n)
  {
    return {across({stiffness, 0, 0}, n), across({0, stiffness, 0}, n),
            across({0, 0, stiffness}, n)};
  }
} // namespace kinkband
