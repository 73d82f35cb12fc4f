#pragma once

#include <cmath>
#include <sstream>
#include <string>

namespace kinkband
{
  /// Joins texts and numbers as a stream would print them.
  template <typename... Parts>
  std::string sentence(const Parts &...parts)
  {
    std::ostringstream text;
    (text << ... << parts);
    return text.str();
  }

  /// Formats a number with this many significant digits. NaN gives a dash.
  inline std::string rounded(const double value, const int digits = 6)
  {
    std::ostringstream text;
    text.precision(digits);
    text << value;
    return std::isnan(value) ? "-" : text.str();
  }

  /// Formats a fraction as a percentage with two significant digits: 0.0064 gives
  /// "0.64%". From 99.5% on, it is rounded to a whole number.
  inline std::string percent(const double share)
  {
    std::ostringstream text;
    const double value = std::round(1e5 * share) / 1e3;
    text.precision(std::abs(value) < 99.5 ? 2 : 4);
    text << (std::abs(value) < 99.5 ? value + 0. : std::round(value)) << '%';
    return std::isnan(share) ? "an unknown share" : text.str();
  }
} // namespace kinkband
