#pragma once

#include <string>
#include <vector>

namespace kinkband
{
  /// A table of numbers, read from a text file as spreadsheets, editors and testing
  /// machines save it. The delimiter, the decimal mark, and the names and units of the
  /// columns are detected; doc/input.md has the rules.
  ///
  /// All tables that the solver reads go through this class. The Python package has a
  /// reader of its own, and both must pass the test files in tests/tables.
  struct TextTable
  {
    struct Column
    {
      /// The name and the unit from the column's heading, in folded() form. Each is empty
      /// if the file does not give it.
      std::string name;
      std::string unit;
      std::size_t place; ///< The column's position in the file, counted from 1.

      /// Names the column in a message, as in "column 2 (stress, mpa)".
      std::string text() const;

      /// Whether the regular expression matches some part of the column's name.
      bool is_called(const std::string &pattern) const;
    };

    /// Parses `text`, the content of `file`. The data begin at the first line that starts
    /// with at least `least_width` values, which must be 2 or 3. The lines above are
    /// headings. Throws InputError if there is no such line, or if a later row does not
    /// match it.
    TextTable(const std::string &text, std::string file, std::size_t least_width);

    std::size_t n_rows() const { return lines.size(); }

    /// Returns the value in a row and a column, or NaN if the value is missing. `column`
    /// is an index into `columns`, and not a position in the file.
    double at(const std::size_t row, const std::size_t column) const
    {
      return values[row * width + columns[column].place - 1];
    }

    /// Like at(), but throws InputError if the value is missing.
    double number_at(std::size_t row, std::size_t column) const;

    std::string file;

    /// The columns that hold at least one number. Columns of text are left out.
    std::vector<Column> columns;

    /// The number of columns in the file, including those without numbers.
    std::size_t width = 0;

    /// All values, row by row with `width` in each. Text and missing values are NaN.
    std::vector<double> values;

    /// For each row, its line number in the file.
    std::vector<unsigned int> lines;
  };
} // namespace kinkband
