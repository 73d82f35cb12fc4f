#pragma once

#include <kinkband/base/triple.h>

#include <cmath>
#include <vector>

namespace kinkband
{
  /// The values of a field at points.
  struct Samples
  {
    unsigned int dimension = 0;
    std::vector<Triple> points;
    std::vector<double> values;

    /// Values that differ by a multiple of it are the same. Zero if there is none.
    double period = 0;

    /// The equivalent of a value that is nearest to another one.
    double unwrapped(const double value, const double near) const
    {
      return period > 0 ? near + std::remainder(value - near, period) : value;
    }
  };
} // namespace kinkband
