#pragma once

#include <kinkband/base/errors.h>

#include <array>
#include <vector>

namespace kinkband
{
  /// A piecewise linear function of one variable, usually the time. `subsection Table
  /// NAME` defines it, and formulas call it as `NAME(t)`.
  struct Table
  {
    /// A time and the value at that time. Stress-strain curves use this type for their
    /// points too.
    using Point = std::array<double, 2>;

    /// Throws InputError unless there are at least two points and their times rise
    /// strictly.
    Table(std::string name, Origin origin, std::vector<Point> points);

    /// Interpolates linearly. Throws InputError for a time before the first point or
    /// after the last, since a table is never extrapolated.
    double operator()(double time) const;

    std::string name;
    Origin origin;
    std::vector<Point> points;
  };

  /// Reads the points of a Table from `text`, the content of `file`, which must have two
  /// columns of numbers. The time is the first column unless the headings name the second
  /// as the time. Units are not converted. `remarks` gets a note on the columns, and a
  /// warning about any unit that would need converting. Throws InputError.
  std::vector<Table::Point>
  parse_table(const std::string &text, const std::string &file, Remarks &remarks);
} // namespace kinkband
