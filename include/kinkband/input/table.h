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

  struct TwoColumns
  {
    std::vector<Table::Point> points;

    /// The folded cells of the lines above them: first the plain ones, then comments.
    std::vector<std::vector<std::string>> headings;
    std::size_t n_plain_headings;
  };

  /// Reads two columns, as spreadsheets and editors save them.
  TwoColumns parse_two_columns(const std::string &text, const std::string &file);

  /// The same, with the time first.
  std::vector<Table::Point> parse_table(const std::string &text, const std::string &file);
} // namespace kinkband
