#pragma once

#include <array>
#include <cmath>
#include <sstream>

namespace kinkband
{
  /// Three numbers: mostly a point or a direction, whose third entry is zero in 2D.
  using Triple = std::array<double, 3>;

  /// Returns a + factor · b. With {} for a, that is a multiple of b.
  inline Triple plus_multiple(const Triple &a, const double factor, const Triple &b)
  {
    return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]};
  }

  /// Whether all entries are exactly zero.
  inline bool vanishes(const Triple &z)
  {
    return z[0] == 0 && z[1] == 0 && z[2] == 0;
  }

  inline double dot(const Triple &a, const Triple &b)
  {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  }

  inline Triple cross(const Triple &a, const Triple &b)
  {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2],
            a[0] * b[1] - a[1] * b[0]};
  }

  inline double length_of(const Triple &a)
  {
    return std::hypot(a[0], a[1], a[2]);
  }

  inline double distance(const Triple &a, const Triple &b)
  {
    return length_of(plus_multiple(a, -1, b));
  }

  /// Formats the first `dimension` coordinates for a message, such as "(1.5, 2)".
  inline std::string point_text(const Triple &point, const unsigned int dimension)
  {
    std::ostringstream text;
    for (unsigned int j = 0; j < dimension; ++j)
      text << (j == 0 ? "(" : ", ") << point[j];
    return text.str() + ')';
  }
} // namespace kinkband
