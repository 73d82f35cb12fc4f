#pragma once

#include <limits>

namespace kinkband
{
  /// The value of a quantity that does not apply.
  constexpr double not_known = std::numeric_limits<double>::quiet_NaN();

  /// What a few floating-point operations lose, relative to their operands.
  constexpr double round_off = 1e-15;

  /// The same for a sum over all cells.
  constexpr double sum_round_off = 2e-14;

  /// About the square root of the machine's precision: the best step of a difference
  /// quotient, and what a difference of nearly equal numbers can still resolve.
  constexpr double half_precision = 1e-8;
} // namespace kinkband
