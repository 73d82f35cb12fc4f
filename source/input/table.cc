#include <kinkband/input/table.h>
#include <kinkband/input/table_cells.h>
#include <kinkband/input/text.h>

#include <algorithm>
#include <sstream>

namespace kinkband
{
  namespace
  {
    using Cells = std::vector<std::string>;

    bool has_digit(const std::string &text)
    {
      // The second is how full-width digits start in UTF-8.
      return text.find_first_of("0123456789") != std::string::npos ||
             text.find("\xEF\xBC") != std::string::npos;
    }

    /// Without empty columns, and without remarks beyond the second.
    Cells cells_of(const std::string &line, const char delimiter)
    {
      Cells cells = split(delimiter == ' ' ? folded(line) : line, delimiter);
      for (std::string &cell : cells)
        cell = folded(without_quotes(cell));
      while (!cells.empty() &&
             (cells.back().empty() || (cells.size() > 2 && delimiter != ' ' &&
                                       !has_digit(cells.back().substr(0, 2)))))
        cells.pop_back();
      cells.erase(std::remove(cells.begin(), cells.end(), ""), cells.end());
      return cells;
    }

    std::optional<Table::Point> point_of(const Cells &cells)
    {
      if (cells.size() != 2)
        return std::nullopt;
      const auto time = number_in(cells[0]);
      const auto value = number_in(cells[1]);
      return time && value ? std::optional(Table::Point{*time, *value}) : std::nullopt;
    }

    /// Whether the line above the first row is a damaged row rather than a heading.
    bool is_damaged_row(const Cells &cells)
    {
      return cells.size() == 2 &&
             (number_in(cells[1]) || cells[1].rfind("\xEF\xBC", 0) == 0);
    }

    InputError not_a_row(const Origin &origin, const std::string &line)
    {
      return {origin, "'" + line.substr(0, 80) + "' is not a row of two numbers",
              "Give two columns, with the same separator throughout."};
    }

    bool names_time(const std::string &cell)
    {
      const std::string word = first_word(cell);
      return word == "t" || word == "time" || word == "zeit" || word == "temps";
    }

  } // namespace

  Table::Table(std::string table_name,
               Origin table_origin,
               std::vector<Point> table_points)
      : name(std::move(table_name))
      , origin(std::move(table_origin))
      , points(std::move(table_points))
  {
    if (points.size() < 2)
      throw InputError(
          origin, "table '" + name + "' has fewer than two points",
          "Give it a File with two columns, or Points = t, value; t, value.");
    for (std::size_t i = 1; i < points.size(); ++i)
      if (points[i][0] <= points[i - 1][0])
        throw InputError(origin,
                         "the times of table '" + name +
                             "' do not rise: " + exact_text(points[i][0]) + " follows " +
                             exact_text(points[i - 1][0]),
                         "Put the time first, and list each time once and in order.");
  }

  double Table::operator()(const double time) const
  {
    const double first = points.front()[0];
    const double last = points.back()[0];
    const double slack = 1e-12 * (last - first);
    if (!(time >= first - slack && time <= last + slack))
      throw InputError(origin,
                       "table '" + name + "' runs from " + exact_text(first) + " to " +
                           exact_text(last) + ", but is needed at " + exact_text(time),
                       "Extend the table, or hold its end as in " + name + "(min(t, " +
                           exact_text(last) + ")).");
    const auto after = std::partition_point(points.begin() + 1, points.end() - 1,
                                            [&](const Point &p) { return p[0] < time; });
    const Point &before = after[-1];
    const double share = (time - before[0]) / ((*after)[0] - before[0]);
    return share == 1 ? (*after)[1] : before[1] + share * ((*after)[1] - before[1]);
  }

  TwoColumns parse_two_columns(const std::string &text, const std::string &file)
  {
    std::vector<Table::Point> points;
    std::vector<std::string> headings;
    std::vector<std::string> comments;
    Origin last_heading;
    CommaEvidence commas;
    std::string delimiters = ";\t, ";
    std::istringstream lines(text);
    std::string line;
    for (std::size_t number = 1; std::getline(lines, line); ++number) {
      const Origin origin = file + ':' + std::to_string(number);
      if (const std::string whole = trimmed(line); points.empty() && whole[0] == '#')
        comments.push_back(whole.substr(1));
      const std::string content = folded(line = without_remark(line));
      const std::size_t start = content.find_first_not_of(" ;,\"");
      if (start == std::string::npos)
        continue;

      // The first row of numbers decides on the delimiter.
      const auto fits = [&](const char delimiter) {
        return point_of(cells_of(line, delimiter)).has_value();
      };
      if (const auto delimiter = std::find_if(delimiters.begin(), delimiters.end(), fits);
          delimiter != delimiters.end()) {
        delimiters = *delimiter == '\t' || *delimiter == ' ' ? std::string("\t ")
                                                             : std::string(1, *delimiter);
        const Cells cells =
            cells_of(line, *std::find_if(delimiters.begin(), delimiters.end(), fits));
        for (const std::string &cell : cells)
          commas.see(cell, number);
        points.push_back(point_of(cells).value_or(Table::Point()));
      } else if (points.empty() &&
                 !has_digit(content.substr(
                     start, content.find_first_not_of("+-.", start) - start + 1))) {
        headings.push_back(line);
        last_heading = origin;
      } else
        throw not_a_row(origin, line);
    }
    commas.check(file);
    // A lone title such as "Run 7" has the look of a row that spaces separate.
    for (const char delimiter : points.empty() ? "" : delimiters)
      if (headings.size() > (delimiter == ' ' ? 1 : 0) &&
          is_damaged_row(cells_of(headings.back(), delimiter)))
        throw not_a_row(last_heading, headings.back());

    TwoColumns table{std::move(points), {}, headings.size()};
    headings.insert(headings.end(), comments.begin(), comments.end());
    for (const std::string &heading : headings)
      table.headings.push_back(cells_of(heading, delimiters[0]));
    return table;
  }

  std::vector<Table::Point> parse_table(const std::string &text, const std::string &file)
  {
    auto [points, headings, n_plain] = parse_two_columns(text, file);
    if (std::any_of(headings.begin(), headings.begin() + n_plain, [](const Cells &cells) {
          return cells.size() == 2 && names_time(cells[1]) && !names_time(cells[0]);
        }))
      for (Table::Point &point : points)
        std::swap(point[0], point[1]);
    return points;
  }
} // namespace kinkband
