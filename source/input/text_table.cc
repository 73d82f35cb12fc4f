#include <kinkband/input/text.h>
#include <kinkband/input/text_table.h>
#include <kinkband/input/units.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <regex>

namespace kinkband
{
  namespace
  {
    using Views = std::vector<std::string_view>;
    using Cells = std::vector<std::string>;

    /// Limits that bound the time and the memory spent on a file which is not a table.
    constexpr std::size_t max_heading_lines = 1000;
    constexpr std::size_t max_line_length = 100000;
    constexpr std::size_t max_table_values = 100000000;

    /// Splits a line at the delimiter, except within double quotes, and strips spaces and
    /// quotes from each cell. Empty cells are kept. The delimiter ' ' is special: it
    /// stands for any run of spaces and tabs, and gives no empty cells.
    Views cells_of(const std::string_view line, const char delimiter)
    {
      Views cells;
      bool is_quoted = false;
      for (std::size_t start = 0, at = 0; at <= line.size(); ++at) {
        if (at < line.size() && (is_quoted ^= line[at] == '"',
                                 is_quoted || (line[at] != delimiter &&
                                               (delimiter != ' ' || line[at] != '\t'))))
          continue;
        std::string_view cell = line.substr(start, at - start);
        cell.remove_prefix(std::min(cell.find_first_not_of(" \t\""), cell.size()));
        cell.remove_suffix(cell.size() - (cell.find_last_not_of(" \t\"") + 1));
        if (delimiter != ' ' || !cell.empty())
          cells.push_back(cell);
        start = at + 1;
      }
      return cells;
    }

    /// Parses a cell with a decimal point or a decimal comma. Returns NaN for an empty
    /// cell and for a mark of a missing value such as "n/a", and nothing for any other
    /// text.
    std::optional<double> value_in(const std::string_view cell)
    {
      if (const auto plain = to_number(cell))
        return plain;
      std::string text = folded(std::string(cell));
      for (const char *mark : {"", "nan", "-nan", "na", "n/a", "#n/a", "#nv", "-", "--"})
        if (text == mark)
          return NAN;
      std::replace(text.begin(), text.end(), ',', '.');
      return to_number(text);
    }

    bool is_number(const std::string_view cell)
    {
      return std::isfinite(value_in(cell).value_or(NAN));
    }

    bool starts_word(const std::string_view cell)
    {
      return std::isalpha(static_cast<unsigned char>(cell[0])) != 0;
    }

    /// Tests whether a line is a row of data, and returns its delimiter if so and 0 if
    /// not. A row starts with at least `least_width` values. Some may be missing, but two
    /// must be numbers. Semicolons and tabs are tried before commas, which may be decimal
    /// commas.
    char delimiter_of(const std::string_view line, const std::size_t least_width)
    {
      for (const char delimiter : {';', '\t', ',', ' '}) {
        const Views cells = cells_of(line, delimiter);
        const auto end = std::find_if(cells.begin(), cells.end(),
                                      [](const auto cell) { return !value_in(cell); });
        if (std::size_t(end - cells.begin()) >= least_width &&
            std::count_if(cells.begin(), end, is_number) >= 2)
          return delimiter;
      }
      return 0;
    }

    /// Collects what the cells reveal about commas within numbers. The cell "1,250" alone
    /// could mean 1.25 or 1250. Commas are accepted as decimal commas only if some cell,
    /// such as "1,25" or "0,250", rules out a thousands separator, and no cell has a
    /// point.
    struct CommaEvidence
    {
      void see(const std::string_view cell, const std::size_t line)
      {
        has_point |= cell.find('.') != std::string::npos;
        const std::size_t comma = cell.find(',');
        if (comma == std::string::npos)
          return;
        first_comma = first_comma == 0 ? line : first_comma;
        const std::size_t first = cell.find_first_not_of("+-");
        is_decimal |= cell.size() != comma + 4 || comma > first + 3 || cell[first] == '0';
      }

      std::size_t first_comma = 0; ///< The first line with a comma in a number, or 0.
      bool has_point = false;
      bool is_decimal = false; ///< Whether some comma cannot be a thousands separator.
    };

    /// A line above the first row of data: a preamble, names, units or a comment.
    struct Heading
    {
      std::string text;
      bool is_comment;
      std::size_t line;
    };

    /// Splits a column's heading into its name and its unit. The forms are "load (kN)",
    /// "load [kN]", "load / kN", "load in kN" and "load_kN". The cell must be folded.
    TextTable::Column column_of(const std::string &cell)
    {
      static const std::regex bracketed(R"((.*?)[ _]*[(\[] *([^(\[]*?) *[)\]])");
      static const std::regex trailing(R"((.+?)(?: in |[ _/,]+)([^ _,]+))");
      std::smatch parts;
      if (std::regex_match(cell, parts, bracketed) ||
          (std::regex_match(cell, parts, trailing) && is_heading_unit(parts[2])))
        return {parts[1], parts[2], 0};
      return {cell, "", 0};
    }

    /// Splits a heading line into one folded label for each of the `width` columns.
    /// Several ways of splitting are tried. The result is empty if none gives `width`
    /// labels that are not numbers.
    Cells labels_in(const Heading &heading, const char delimiter, const std::size_t width)
    {
      // If spaces or tabs separate the columns, a space in the heading may also lie
      // within a label. `before_unit` joins a bracketed unit to its name, as in "load
      // (kN)". `after_name` splits only at a tab, at two or more spaces, or after a unit,
      // which keeps names such as "shear strain" whole.
      static const std::regex before_unit(R"(([^)\]\s])\s+([(\[]))");
      static const std::regex after_name(R"(\s\s+|\t|([)\]])\s)");
      const std::string text = trimmed(heading.text.substr(0, 2000));
      std::vector<std::pair<std::string, char>> readings{{heading.text, delimiter}};
      if (delimiter == ' ' || delimiter == '\t')
        readings.insert(readings.begin() + (delimiter == ' ' ? 0 : 1),
                        {{std::regex_replace(text, before_unit, "$1$2"), ' '},
                         {std::regex_replace(text, after_name, "$1;"), ';'}});
      readings.insert(readings.end(), {{text, ','}, {text, ' '}});
      for (const auto &[line, mark] : readings) {
        Cells cells;
        for (const std::string_view cell : cells_of(line, mark))
          cells.push_back(folded(std::string(cell.substr(0, 200))));
        while (cells.size() > width && cells.back().empty())
          cells.pop_back();
        if (cells.size() == width &&
            std::none_of(cells.begin(), cells.end(), [](const auto &cell) {
              return cell != "1" && is_number(cell.substr(0, cell.find_first_of(" %")));
            }))
          return cells;
      }
      return {};
    }

    /// Finds the names and units of the columns. The headings are searched upwards from
    /// the data. A line in which most labels are units gives the units. The first other
    /// line with a label for each column gives the names and ends the search, so any
    /// preamble above it is ignored. Comment lines are searched after all the others.
    std::vector<TextTable::Column> columns_of(std::vector<Heading> headings,
                                              const char delimiter,
                                              const std::size_t width)
    {
      std::stable_partition(headings.begin(), headings.end(),
                            std::mem_fn(&Heading::is_comment));
      std::vector<TextTable::Column> columns(width);
      for (auto heading = headings.rbegin(); heading != headings.rend(); ++heading) {
        const Cells cells = labels_in(*heading, delimiter, width);
        int majority = 0;
        for (const std::string &cell : cells)
          if (!cell.empty())
            majority += is_heading_unit(cell) || column_of(cell).name.empty() ? 1 : -1;
        for (std::size_t j = 0; j < cells.size(); ++j) {
          const TextTable::Column read = column_of(cells[j]);
          if (majority > 0)
            columns[j].unit = read.name.empty() ? read.unit : cells[j];
          else
            columns[j] = {read.name, read.unit.empty() ? columns[j].unit : read.unit, 0};
        }
        if (!cells.empty() && majority <= 0)
          break;
      }
      for (std::size_t j = 0; j < width; ++j)
        columns[j].place = j + 1;
      return columns;
    }

    /// Whether the last heading is really the first row of data with a typing error,
    /// which must not be skipped silently. Such a line has as many cells as a row, and
    /// either all but one are numbers, or it has full-width digits. A single heading
    /// above two columns that spaces separate is exempt, since a title such as "Run 7"
    /// looks the same.
    bool is_damaged_row(const std::vector<Heading> &headings,
                        const char delimiter,
                        const std::size_t width)
    {
      // Tidying shows the numbers of a row that was typed in full-width digits.
      const Views cells = cells_of(headings.back().text, delimiter);
      const auto n_numbers =
          std::count_if(cells.begin(), cells.end(), [](const auto cell) {
            return is_number(tidied(std::string(cell)));
          });
      return !headings.back().is_comment && cells.size() == width &&
             (delimiter != ' ' || width > 2 || headings.size() > 1) &&
             std::size_t(n_numbers) + 1 >= width;
    }
  } // namespace

  TextTable::TextTable(const std::string &text,
                       std::string file_name,
                       const std::size_t least_width)
      : file(std::move(file_name))
  {
    const auto refusal = [&](const std::size_t number, const std::string_view line,
                             const std::string &cause) {
      return InputError(file + ':' + std::to_string(number),
                        "'" + std::string(line.substr(0, 80)) + "' " + cause,
                        "Give each row the same columns and the same separator.");
    };
    const std::string not_a_row = "is not a row of " +
                                  std::string(least_width > 2 ? "three" : "two") +
                                  " numbers or more";
    std::vector<Heading> headings;
    CommaEvidence commas;
    char delimiter = 0;
    // The first row decides the kind of each column. A column with text there (is_remark)
    // holds remarks and must never hold a number. A column that is empty there (is_blank)
    // may hold numbers or words. Later rows may omit both kinds at their end.
    std::vector<bool> is_remark;
    std::vector<bool> is_blank;
    std::size_t number = 0;
    for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
      end = std::min(text.find('\n', start), text.size());
      std::string_view line = std::string_view(text).substr(start, end - start);
      ++number;
      if (line.size() > max_line_length || headings.size() > max_heading_lines ||
          values.size() > max_table_values)
        throw InputError(file + ':' + std::to_string(number),
                         "the table is past a limit: 100,000 characters in a line, 1,000 "
                         "lines of headings, or 100 million values",
                         "Check that this is the file you mean.");
      // A '#' starts a comment, except in a spreadsheet's errors such as #N/A and #REF!.
      const std::size_t sign = std::min(line.find('#'), line.size());
      const std::string_view comment = line.substr(std::min(sign + 1, line.size()));
      if (comment.size() < 2 ||
          comment.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ/") < 2)
        line = line.substr(0, sign);
      const std::size_t first = line.find_first_not_of(" \t;,\"");
      if (first == std::string::npos ||
          trimmed(std::string(line.substr(first))).empty()) {
        if (delimiter == 0 && !comment.empty())
          headings.push_back({std::string(comment), true, number});
        continue;
      }
      if (delimiter == 0 && (delimiter = delimiter_of(line, least_width)) == 0) {
        if (is_number(line.substr(first, line.find_first_of(" \t;,\"", first) - first)))
          throw refusal(number, line, not_a_row);
        headings.push_back({std::string(line), false, number});
        continue;
      }

      Views cells = cells_of(line, delimiter);
      // A table that was typed by hand may use tabs in some rows and spaces in others.
      if (delimiter == '\t' && width > 0 && cells.size() != width &&
          cells_of(line, ' ').size() == width)
        cells = cells_of(line, ' ');
      if (width == 0) {
        width = cells.size();
        for (const std::string_view cell : cells) {
          is_remark.push_back(!value_in(cell));
          is_blank.push_back(cell.empty() && is_blank.size() >= least_width);
        }
        if (!headings.empty() && is_damaged_row(headings, delimiter, width))
          throw refusal(headings.back().line, headings.back().text, not_a_row);
      }
      while (cells.size() < width && (is_remark[cells.size()] || is_blank[cells.size()]))
        cells.emplace_back();
      while (cells.size() > width &&
             (cells.back().empty() || (delimiter != ' ' && starts_word(cells.back()))))
        cells.pop_back();
      if (cells.size() != width)
        throw refusal(number, line,
                      "does not have " + std::to_string(width) +
                          " columns, like the first row");
      for (std::size_t j = 0; j < width; ++j) {
        const auto value = value_in(cells[j]);
        if (is_remark[j] ? is_number(cells[j])
                         : !value && !(is_blank[j] && starts_word(cells[j])))
          throw refusal(number, line,
                        "does not have its numbers where the first row has them");
        if (value)
          commas.see(cells[j], number);
        values.push_back(value.value_or(NAN));
      }
      lines.push_back(number);
    }
    if (width == 0)
      throw InputError(
          file, "there is no table: each line " + not_a_row,
          "Save it as CSV or text. kinkband-post field converts arrays and images.");
    if (commas.first_comma > 0 && (commas.has_point || !commas.is_decimal))
      throw InputError(
          file + ':' + std::to_string(commas.first_comma),
          "a comma here may be a decimal comma or mark thousands",
          "Save the table with decimal points and without thousands separators.");

    for (const Column &column : columns_of(std::move(headings), delimiter, width))
      for (std::size_t i = column.place - 1; i < values.size(); i += width)
        if (!std::isnan(values[i])) {
          columns.push_back(column);
          break;
        }
  }

  double TextTable::number_at(const std::size_t row, const std::size_t column) const
  {
    if (std::isnan(at(row, column)))
      throw InputError(file + ':' + std::to_string(lines[row]),
                       columns[column].text() + " has no number here",
                       "Fill it in, or delete the line.");
    return at(row, column);
  }

  std::string TextTable::Column::text() const
  {
    const std::string label = name + (name.empty() || unit.empty() ? "" : ", ") + unit;
    return "column " + std::to_string(place) + (label.empty() ? "" : " (" + label + ')');
  }

  bool TextTable::Column::is_called(const std::string &pattern) const
  {
    return std::regex_search(name, std::regex(pattern));
  }
} // namespace kinkband
