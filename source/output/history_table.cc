#include <kinkband/diagnostics/measurements.h>
#include <kinkband/input/text.h>
#include <kinkband/output/history_table.h>

namespace kinkband
{
  namespace
  {
    /// Calls column(name, text) from left to right. New columns go at the end.
    template <typename Column>
    void for_each_column(const Record &r,
                         const std::vector<std::string> &names,
                         const std::vector<CriterionParameters> &criteria,
                         const Column &column)
    {
      column("step", std::to_string(r.step));
      column("time", exact_text(r.time));
      column("stored_energy", exact_text(r.stored_energy));
      column("dissipation", exact_text(r.dissipation));
      column("external_work", exact_text(r.external_work));
      column("energy_residual", exact_text(r.energy_residual));
      column("max_slip", exact_text(r.max_slip));
      column("n_cells", std::to_string(r.n_cells));
      column("n_dofs", std::to_string(r.n_dofs));
      column("newton_iterations", std::to_string(r.increment.newton_iterations));
      for (std::size_t i = 0; i < names.size(); ++i)
        column(names[i], exact_text(r.measurements[i]));
      column("viscous_dissipation", exact_text(r.viscous_dissipation));
      column("remeshing_energy", exact_text(r.remeshing_energy));
      column("energy_change", exact_text(r.increment.energy_change));
      column("energy_lower_bound", exact_text(r.increment.energy_lower_bound));
      column("energy_upper_bound", exact_text(r.increment.energy_upper_bound));
      column("lowest_eigenvalue", exact_text(r.lowest_eigenvalue));
      column("error_estimate", exact_text(r.error_estimate));
      column("linear_iterations", std::to_string(r.increment.linear_iterations));
      column("wall_energy", exact_text(r.wall_energy));
      column("wall_dissipation", exact_text(r.wall_dissipation));
      for (std::size_t k = 0; k < criteria.size(); ++k)
        column("index_" + criteria[k].name, exact_text(r.indices[k]));
    }

    /// As RFC 4180 asks: a boundary's name may hold commas and quotes.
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
    for_each_column(record, std::vector<std::string>(record.measurements.size()),
                    std::vector<CriterionParameters>(record.indices.size()),
                    [&](const auto &, const std::string &text) { line += text + ','; });
    line.back() = '\n';
    return line;
  }
} // namespace kinkband
