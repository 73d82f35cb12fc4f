#pragma once

#include <kinkband/base/triple.h>
#include <kinkband/base/vector.h>

namespace kinkband
{
  /// Consecutive unknowns that share one kink: the cone |z| in the Euclidean norm. A
  /// group goes by its first unknown, and its values are padded with zeros.
  struct Groups
  {
    unsigned int width = 1; ///< One or three.

    unsigned int first_of(const unsigned int i) const
    {
      return width == 1 ? i : i - i % 3;
    }

    template <typename Values>
    Triple at(const Values &values, const unsigned int first) const
    {
      const double *entries = &*values.begin() + first;
      return width == 1 ? Triple{entries[0]} : Triple{entries[0], entries[1], entries[2]};
    }

    template <typename Values>
    void set(Values &values, const unsigned int first, const Triple &entries) const
    {
      for (unsigned int c = 0; c < width; ++c)
        values.begin()[first + c] = entries[c];
    }

    void
    add(Vector &sum, const unsigned int first, const double factor, const Triple &z) const
    {
      set(sum, first, moved(at(sum, first), factor, z));
    }

    double size(const Triple &z) const
    {
      return width == 1 ? std::abs(z[0]) : std::sqrt(dot(z, z));
    }

    /// Zero for zero.
    Triple direction(const Triple &z) const
    {
      const double r = size(z);
      return r == 0       ? Triple{}
             : width == 1 ? Triple{std::copysign(1, z[0])}
                          : Triple{z[0] / r, z[1] / r, z[2] / r};
    }

    /// The largest of a group's diagonal entries.
    double stiffness(const Vector &diagonal, const unsigned int first) const
    {
      const auto [a, b, c] = at(diagonal, first);
      return std::max({std::abs(a), std::abs(b), std::abs(c)});
    }
  };

  /// The part of z that is perpendicular to a unit vector.
  inline Triple across(const Triple &z, const Triple &direction)
  {
    return moved(z, -dot(z, direction), direction);
  }

  /// stiffness · (I − n ⊗ n), with which a cone resists the turning of the direction n.
  inline std::array<Triple, 3> turning_block(const double stiffness, const Triple &n)
  {
    return {across({stiffness, 0, 0}, n), across({0, stiffness, 0}, n),
            across({0, 0, stiffness}, n)};
  }
} // namespace kinkband
