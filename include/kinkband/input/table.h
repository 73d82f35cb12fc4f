#pragma once

#include <kinkband/base/errors.h>

#include <array>
#include <vector>

namespace kinkband
{
  /// A piecewise linear function that formulas call by name.
  struct Table
  {
    using Point = std::array<double, 2>;

    /// Throws unless there are two points or more, at rising times.
    Table(std::string name, Origin origin, std::vector<Point> points);

    /// Throws beyond the first and the last point.
    double operator()(double time) const;

    std::string name;
    Origin origin;
    std::vector<Point> points;
  };

  /// Reads a time and a value.
  std::vector<Table::Point>
  parse_table(const std::string &text, const std::string &file, Remarks &remarks);
} // namespace kinkband
