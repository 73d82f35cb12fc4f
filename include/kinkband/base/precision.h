#pragma once

#include <limits>

namespace kinkband
{
  /// NaN, as the value of a quantity that does not apply or could not be computed.
  constexpr double not_known = std::numeric_limits<double>::quiet_NaN();

  /// The relative round-off error of a few floating-point operations.
  constexpr double round_off = 1e-15;

  /// The relative round-off error of a sum over all cells, such as the energy.
  constexpr double sum_round_off = 2e-14;

  /// About the square root of the machine epsilon, that is half the digits of a double.
  /// It is the best relative step of a difference quotient. It also serves as the
  /// relative size below which the difference of two nearly equal numbers is not trusted.
  constexpr double sqrt_epsilon = 1e-8;
} // namespace kinkband
