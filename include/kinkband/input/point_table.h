#pragma once

#include <string>
#include <vector>

namespace kinkband
{
  /// Three or more columns of numbers, of which some may be missing.
  struct PointTable
  {
    /// Takes the separators, quotes, comments and decimal marks of parse_table().
    PointTable(const std::string &text, const std::string &file);

    std::size_t n_rows() const { return values.size() / width; }

    double at(const std::size_t row, const std::size_t column) const
    {
      return values[row * width + column];
    }

    std::size_t width = 0;
    std::vector<std::string> names; ///< Folded. Empty if the columns have no heading.
    std::vector<double> values;     ///< By rows. Not a number where missing.
  };
} // namespace kinkband
