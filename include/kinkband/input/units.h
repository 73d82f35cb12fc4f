#pragma once

#include <kinkband/base/errors.h>

#include <array>
#include <limits>
#include <optional>

namespace kinkband
{
  /// The unit and the admissible range of a parameter. For example,
  /// `Quantity{"MPa"}.above(0)` is a positive stress.
  struct Quantity
  {
    /// The unit of a number that is written without one, such as "MPa". It is empty for a
    /// dimensionless parameter.
    std::string unit;

    double lowest = -std::numeric_limits<double>::infinity();
    bool excludes_lowest = false;
    double highest = std::numeric_limits<double>::infinity();

    /// at_least(), above() and at_most() return a copy with one more bound:
    /// value ≥ bound, value > bound, and value ≤ bound.
    Quantity at_least(const double bound) const { return {unit, bound, false, highest}; }
    Quantity above(const double bound) const { return {unit, bound, true, highest}; }
    Quantity at_most(const double bound) const
    {
      return {unit, lowest, excludes_lowest, bound};
    }

    /// Whether the value is finite and lies in the range.
    bool admits(double value) const;

    /// The range in words, such as "above 0 and at most 1". Empty if there are no bounds.
    std::string range_text() const;
  };

  /// Converts a number with a unit to the system of mm, N, MPa, s and degrees: "0.6 GPa"
  /// gives 600. Returns nothing unless `typed` is a number followed by a known unit.
  /// Throws InputError if that unit has another physical dimension than `unit`, such as a
  /// length where a stress is expected.
  std::optional<double>
  convert_units(const std::string &typed, const std::string &unit, const Origin &origin);

  /// Whether the text is a unit that a parameter's value may carry, such as "N/mm^2".
  bool is_unit(const std::string &text);

  /// Whether a folded() word in a table's heading is a unit. Besides those of is_unit(),
  /// this recognises units that parameters do not take, such as "%", "psi" and "pixels".
  bool is_heading_unit(const std::string &text);

  /// Whether the unit has a power of length or of force: true for "MPa", false for "s".
  bool involves_length_or_force(const std::string &unit);

  /// Returns the unit of a value, such as "GPa" for "0.6 GPa". The result is empty unless
  /// the text is a number followed by a known unit.
  std::string trailing_unit(const std::string &typed);
} // namespace kinkband
