#include <kinkband/diagnostics/measurements.h>
#include <kinkband/input/text.h>
#include <kinkband/output/history_table.h>

#include <set>

namespace kinkband
{
  namespace
  {
    /// Calls column(name, value) for each column of history.csv, from left to right.
    /// `names` are those of Record::measurements. Add any new column at the end, so that
    /// the existing ones keep their places.
    template <typename Column>
    void for_each_column(const Record &r,
                         const std::vector<std::string> &names,
                         const std::vector<CriterionParameters> &criteria,
                         const Column &column)
    {
      column("step", r.step);
      column("time", r.time);
      column("stored_energy", r.stored_energy);
      column("dissipation", r.dissipation);
      column("external_work", r.external_work);
      column("energy_residual", r.energy_residual);
      column("max_slip", r.max_slip);
      column("n_cells", r.n_cells);
      column("n_dofs", r.n_dofs);
      column("newton_iterations", r.increment.newton_iterations);
      for (std::size_t i = 0; i < names.size(); ++i)
        column(names[i], r.measurements[i]);
      column("viscous_dissipation", r.viscous_dissipation);
      column("remeshing_energy", r.remeshing_energy);
      column("energy_change", r.increment.energy_change);
      column("energy_lower_bound", r.increment.energy_lower_bound);
      column("energy_upper_bound", r.increment.energy_upper_bound);
      column("lowest_eigenvalue", r.lowest_eigenvalue);
      column("error_estimate", r.error_estimate);
      column("linear_iterations", r.increment.linear_iterations);
      column("wall_energy", r.wall_energy);
      column("wall_dissipation", r.wall_dissipation);
      for (std::size_t k = 0; k < r.indices.size(); ++k)
        column("index_" + criteria[k].name, r.indices[k]);
    }

    std::string text_of(const double value)
    {
      return exact_text(value);
    }
    std::string text_of(const std::uint64_t count)
    {
      return std::to_string(count);
    }

    /// Quotes a column's name as RFC 4180 asks, if it has commas or quotes. The name of a
    /// boundary may have both.
    std::string csv_field(const std::string &text)
    {
      return text.find_first_of(",\"") == std::string::npos ? text : in_quotes(text);
    }
  } // namespace

  std::string history_header(const Parameters &parameters)
  {
    const std::vector<std::string> names = Measurements::names(parameters);
    Record blank;
    blank.measurements.resize(names.size());
    blank.indices.resize(parameters.criteria.size());
    std::string line;
    for_each_column(
        blank, names, parameters.criteria,
        [&](const std::string &name, const auto &) { line += csv_field(name) + ','; });
    line.back() = '\n';
    return line;
  }

  std::string history_line(const Record &record)
  {
    std::string line;
    for_each_column(
        record, std::vector<std::string>(record.measurements.size()),
        std::vector<CriterionParameters>(record.indices.size()),
        [&](const auto &, const auto value) { line += text_of(value) + ','; });
    line.back() = '\n';
    return line;
  }

  std::vector<std::pair<std::string, double>> state_columns(const Parameters &parameters,
                                                            const Record &record)
  {
    const std::set<std::string> of_rows_only{
        "step",          "newton_iterations",  "linear_iterations",
        "energy_change", "energy_lower_bound", "energy_upper_bound"};
    std::vector<std::pair<std::string, double>> columns;
    if (!record.measurements.empty())
      for_each_column(record, Measurements::names(parameters), parameters.criteria,
                      [&](const std::string &name, const double value) {
                        if (of_rows_only.count(name) == 0)
                          columns.emplace_back(name, value);
                      });
    return columns;
  }
} // namespace kinkband
