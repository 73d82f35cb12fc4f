#pragma once

#include <string>
#include <vector>

namespace kinkband
{
  /// Columns of numbers, as spreadsheets, editors and machines save them. This is the one
  /// reader of tables; tests/tables holds it to the same files as that in Python.
  struct TextTable
  {
    struct Column
    {
      /// Folded. Empty where the file has none.
      std::string name;
      std::string unit;
      std::size_t place; ///< In the file, from 1.

      /// Such as "column 2 (stress, mpa)".
      std::string text() const;
      /// Whether its name holds this regular expression.
      bool is_called(const std::string &pattern) const;
    };

    /// A row starts with at least so many values. Throws InputError.
    TextTable(const std::string &text, std::string file, std::size_t least_width);

    std::size_t n_rows() const { return lines.size(); }

    /// Not a number where the value is missing.
    double at(const std::size_t row, const std::size_t column) const
    {
      return values[row * width + columns[column].place - 1];
    }

    /// The same, but throws there.
    double number_at(std::size_t row, std::size_t column) const;

    std::string file;
    std::vector<Column> columns; ///< Those with numbers.
    std::size_t width = 0;
    std::vector<double> values; ///< By rows, with all columns.
    std::vector<unsigned int> lines;
  };
} // namespace kinkband
