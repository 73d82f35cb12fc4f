#pragma once

#include <functional>

namespace kinkband
{
  enum class Lengthening
  {
    never,
    /// For a step that is known to fall short.
    while_descending
  };

  /// The multiple of a step that Armijo's rule accepts, or zero. `start` and `slope` are
  /// the value and its derivative at the length zero.
  double search_line(const std::function<double(double length)> &value_at,
                     double start,
                     double slope,
                     Lengthening lengthening);
} // namespace kinkband
