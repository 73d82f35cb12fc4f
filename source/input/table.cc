#include <kinkband/input/table.h>
#include <kinkband/input/text.h>
#include <kinkband/input/text_table.h>
#include <kinkband/input/units.h>

#include <algorithm>

namespace kinkband
{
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
    // A time that misses an end of the table only by round-off is accepted.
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

  std::vector<Table::Point>
  parse_table(const std::string &text, const std::string &file, Remarks &remarks)
  {
    const TextTable table(text, file, 2);
    const auto &columns = table.columns;
    if (columns.size() != 2)
      throw InputError(
          file, "the table has " + std::to_string(columns.size()) + " columns of numbers",
          "Give two: the time and the value. Numbers with decimal commas need semicolons "
          "or tabs between them.");
    const char *time_words = "^(t|time|zeit|temps)([ _]|$)";
    const std::size_t time =
        columns[1].is_called(time_words) && !columns[0].is_called(time_words) ? 1 : 0;
    std::vector<Table::Point> points(table.n_rows());
    for (std::size_t row = 0; row < points.size(); ++row)
      points[row] = {table.number_at(row, time), table.number_at(row, 1 - time)};

    remarks.notes.push_back(file + " has the time in " + columns[time].text() +
                            ", and the value in " + columns[1 - time].text() + '.');
    for (const TextTable::Column &column : columns)
      if (is_unit(column.unit) &&
          convert_units("1 " + column.unit, column.unit, file) != 1)
        remarks.warnings.push_back(
            file + ": the unit of " + column.text() +
            " is not converted. Scale the table in the formula that calls it.");
    return points;
  }
} // namespace kinkband
