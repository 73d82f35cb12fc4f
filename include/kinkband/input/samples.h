#pragma once

#include <kinkband/base/triple.h>

#include <cmath>
#include <vector>

namespace kinkband
{
  /// The measured values of a field: `values[i]` belongs to `points[i]`.
  struct Samples
  {
    unsigned int dimension = 0;
    std::vector<Triple> points;
    std::vector<double> values;

    /// The period of the values, such as 180 for directions in degrees, where 90 and −90
    /// mean the same. Zero if the values are not periodic.
    double period = 0;

    /// Shifts `value` by whole periods so that it comes closest to `near`. With the
    /// period 180, unwrapped(−89, 89) is 91. Without a period, `value` is returned
    /// unchanged.
    double unwrapped(const double value, const double near) const
    {
      return period > 0 ? near + std::remainder(value - near, period) : value;
    }
  };
} // namespace kinkband
