#pragma once

#include <kinkband/adaptivity/cycles.h>
#include <kinkband/algebra/setting.h>

#include <kinkband/evolution/findings.h>

namespace kinkband
{

  /// All that is reported of one step. doc/outputs.md defines the quantities.
  struct Record
  {
    std::uint64_t step = 0;
    double time = 0;
    double stored_energy = 0;
    double max_slip = 0;
    std::uint64_t n_cells = 0;
    std::uint64_t n_dofs = 0;
    double wall_energy = 0;
    double load = not_known; ///< See LoadGauge, as for the next.
    double travel = not_known;
    double lowest_eigenvalue = not_known;
    double error_estimate = not_known;
    std::vector<double> measurements; ///< See Measurements::names().
    std::vector<double> indices;      ///< The largest of each criterion.

    // Since the start.
    double dissipation = 0;
    double viscous_dissipation = 0;
    double wall_dissipation = 0;
    double external_work = 0;
    double energy_residual = 0;
    double remeshing_energy = 0;
    double instability_time = not_known;
    double onset_time = not_known;

    /// Since the previous row of the history.
    struct Increment
    {
      std::uint64_t newton_iterations = 0;
      std::uint64_t linear_iterations = 0;
      double energy_change = 0;
      double energy_lower_bound = 0;
      double energy_upper_bound = 0;

      void operator-=(const Increment &other)
      {
        energy_change -= other.energy_change;
        energy_lower_bound -= other.energy_lower_bound;
        energy_upper_bound -= other.energy_upper_bound;
      }
    } increment;
  };

  struct History
  {
    std::vector<Record> rows;
    Findings findings; ///< Up to the last row, or to the end of a path that has failed.
    Gauge gauge;       ///< Of the loads in the rows.
    Cycles cycles;     ///< The rows belong to the last one, or to one that is under way.
    /// Whether the path has ended because no state bears the prescribed load.
    bool has_collapsed = false;
    Effort effort;
    double solve_seconds = 0;
  };

  /// The time, the load, the travel and the indices at a share of the way between two
  /// records.
  inline Record between(Record a, const Record &b, const double share)
  {
    for (double Record::*quantity : {&Record::time, &Record::load, &Record::travel})
      a.*quantity += share * (b.*quantity - a.*quantity);
    for (std::size_t k = 0; k < a.indices.size(); ++k)
      a.indices[k] += share * (b.indices[k] - a.indices[k]);
    return a;
  }
} // namespace kinkband
