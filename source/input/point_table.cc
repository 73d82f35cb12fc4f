#include <kinkband/input/point_table.h>
#include <kinkband/input/table_cells.h>
#include <kinkband/input/text.h>

#include <algorithm>
#include <cmath>

namespace kinkband
{
  namespace
  {
    using Views = std::vector<std::string_view>;

    /// Empty cells stay, unless spaces separate them.
    void cut_row(std::string_view line, const char delimiter, Views &cells)
    {
      cells.clear();
      const auto separates = [&](const char c) {
        return c == delimiter || (delimiter == ' ' && c == '\t');
      };
      bool is_quoted = false;
      for (std::size_t start = 0, at = 0; at <= line.size(); ++at) {
        if (at < line.size() &&
            (is_quoted ^= line[at] == '"', is_quoted || !separates(line[at])))
          continue;
        std::string_view cell = line.substr(start, at - start);
        cell.remove_prefix(std::min(cell.find_first_not_of(" \""), cell.size()));
        cell.remove_suffix(cell.size() - (cell.find_last_not_of(" \"") + 1));
        if (delimiter != ' ' || !cell.empty())
          cells.push_back(cell);
        start = at + 1;
      }
    }

    /// Not a number for the usual marks of a missing value, and empty for other text.
    std::optional<double> value_in(const std::string_view cell)
    {
      if (const auto plain = to_number(cell))
        return plain;
      const std::string text = folded(std::string(cell));
      for (const char *mark : {"", "nan", "-nan", "na", "n/a", "#n/a", "#nv", "-", "--"})
        if (text == mark)
          return NAN;
      return number_in(text);
    }

    /// The delimiter with which the line starts with three values, or zero.
    char delimiter_of(const std::string_view line)
    {
      Views cells;
      for (const char delimiter : {';', '\t', ',', ' '}) {
        cut_row(line, delimiter, cells);
        const auto is_value = [](const auto cell) { return value_in(cell).has_value(); };
        const auto is_number = [](const auto cell) {
          return std::isfinite(value_in(cell).value_or(NAN));
        };
        if (cells.size() >= 3 &&
            std::all_of(cells.begin(), cells.begin() + 3, is_value) &&
            std::count_if(cells.begin(), cells.begin() + 3, is_number) >= 2)
          return delimiter;
      }
      return 0;
    }

    /// Whether the line above the first row has numbers in most of its columns.
    bool
    is_damaged_row(const std::string &line, const char delimiter, const std::size_t width)
    {
      Views cells;
      cut_row(line, delimiter, cells);
      const auto is_text = [](const auto cell) { return !value_in(cell); };
      // Full-width digits start like this in UTF-8.
      return cells.size() == width &&
             (line.find("\xEF\xBC") != std::string::npos ||
              std::count_if(cells.begin(), cells.end(), is_text) == 1);
    }

    /// A unit in brackets belongs to the name before it.
    std::vector<std::string> names_in(const std::string &heading, const char delimiter)
    {
      Views cells;
      cut_row(heading, delimiter, cells);
      std::vector<std::string> names;
      for (const std::string_view cell : cells)
        if (delimiter == ' ' && !names.empty() && (cell[0] == '[' || cell[0] == '('))
          names.back() += ' ' + folded(std::string(cell));
        else
          names.push_back(folded(std::string(cell)));
      return names;
    }

    /// The last heading with a name for each column, and the units of a row below it.
    std::vector<std::string> find_names(const std::vector<std::string> &headings,
                                        const char delimiter,
                                        const std::size_t width)
    {
      std::vector<std::string> found;
      const auto has_x = [](const std::vector<std::string> &names) {
        return std::any_of(names.begin(), names.end(),
                           [](const auto &name) { return first_word(name) == "x"; });
      };
      for (const std::string &heading : headings)
        for (const char own_delimiter : {delimiter, ',', ' '}) {
          const auto names = names_in(heading, own_delimiter);
          if (names.size() != width)
            continue;
          if (has_x(found) && !has_x(names))
            for (std::size_t j = 0; j < width; ++j)
              found[j] += ' ' + names[j];
          else
            found = names;
          break;
        }
      return found;
    }
  } // namespace

  PointTable::PointTable(const std::string &text, const std::string &file)
  {
    std::vector<std::string> headings;
    CommaEvidence commas;
    char delimiter = 0;
    Views cells;
    std::vector<bool> is_remark;
    std::string uncommented;
    std::size_t number = 0;
    for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
      end = std::min(text.find('\n', start), text.size());
      std::string_view line = std::string_view(text).substr(start, end - start);
      ++number;
      if (const std::size_t sign = line.find('#'); sign != std::string::npos) {
        uncommented = without_remark(std::string(line));
        if (delimiter == 0 && uncommented.empty())
          headings.emplace_back(line.substr(sign + 1));
        line = uncommented;
      }
      const std::size_t first = line.find_first_not_of(" \t;,\"");
      if (first == std::string::npos)
        continue;

      const auto refuse = [&](const std::string &cause) {
        return InputError(file + ':' + std::to_string(number),
                          "'" + std::string(line.substr(0, 80)) + "' " + cause,
                          "Give the coordinates and the value in each row, with the same "
                          "separator throughout. Write nan for a missing value.");
      };
      if (delimiter == 0 && (delimiter = delimiter_of(line)) == 0) {
        if (to_number(line.substr(first, line.find_first_of(" \t;,\"", first) - first)))
          throw refuse("is not a row of three numbers or more");
        headings.emplace_back(line);
        continue;
      }

      cut_row(line, delimiter, cells);
      if (width == 0) {
        width = cells.size();
        for (const std::string_view cell : cells)
          is_remark.push_back(!value_in(cell));
        if (!headings.empty() && is_damaged_row(headings.back(), delimiter, width))
          throw InputError(
              file, "'" + headings.back().substr(0, 80) + "' is not a row of numbers",
              "Mend it, or remove it.");
      }
      while (cells.size() < width && is_remark[cells.size()])
        cells.emplace_back();
      while (cells.size() > width && cells.back().empty())
        cells.pop_back();
      if (cells.size() != width)
        throw refuse("does not have " + std::to_string(width) +
                     " columns, like the first row");
      for (std::size_t j = 0; j < width; ++j) {
        const auto value = value_in(cells[j]);
        if (is_remark[j] ? std::isfinite(value.value_or(NAN)) : !value)
          throw refuse("does not have its numbers where the first row has them");
        if (!is_remark[j])
          commas.see(cells[j], number);
        values.push_back(value.value_or(NAN));
      }
    }
    if (width == 0)
      throw InputError(file, "there is no row of three numbers or more",
                       "Give x, y and the value, or x, y, z and the value. kinkband-post "
                       "field converts arrays and images.");
    commas.check(file);
    names = find_names(headings, delimiter, width);
  }
} // namespace kinkband
