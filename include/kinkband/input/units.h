#pragma once

#include <kinkband/base/errors.h>

#include <array>
#include <limits>
#include <optional>

namespace kinkband
{
  /// What a value measures, and where it may lie.
  struct Quantity
  {
    /// The unit of a bare number, such as "MPa"; empty for a pure number.
    std::string unit;
    double lowest = -std::numeric_limits<double>::infinity();
    bool excludes_lowest = false;
    double highest = std::numeric_limits<double>::infinity();

    Quantity at_least(const double bound) const { return {unit, bound, false, highest}; }
    Quantity above(const double bound) const { return {unit, bound, true, highest}; }
    Quantity at_most(const double bound) const
    {
      return {unit, lowest, excludes_lowest, bound};
    }

    bool admits(double value) const;

    /// Such as "at least 2"; empty where all values are admitted.
    std::string range_text() const;
  };

  /// The value in mm, N and s of a text such as "0.6 GPa". Empty unless the text
  /// is a number followed by a unit. Throws if that is not of the kind of `unit`.
  std::optional<double>
  convert_units(const std::string &typed, const std::string &unit, const Origin &origin);

  bool is_unit(const std::string &text);
  /// For the folded unit of a column, which may also be one that entries do not take.
  bool is_heading_unit(const std::string &text);
  bool involves_length_or_force(const std::string &unit);

  /// "GPa" of "0.6 GPa". Empty unless the text is a number followed by a unit.
  std::string trailing_unit(const std::string &typed);
} // namespace kinkband
