#pragma once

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
    double lowest_eigenvalue = not_known;
    double error_estimate = not_known;
    std::vector<double> measurements; ///< See Measurements::names().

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
      /// The force that does work on the moving supports, or else the rising one.
      double load_before = not_known;
      double load_after = not_known;
    } increment;
  };

  struct History
  {
    std::vector<Record> rows;
    Findings findings; ///< Those of the latest state.
    Effort effort;
    double solve_seconds = 0;
  };

  /// Consecutive steps in which the load falls although the supports move on.
  struct LoadDrop
  {
    double start_time;
    double end_time;
    double load_before;
    double load_after;
    double energy_released;
  };

  std::vector<LoadDrop> find_load_drops(const std::vector<Record> &rows);

  /// When a mode first led away from the state, or else when the load first dropped, or
  /// else the time of the first collapse under load control.
  double onset_time(const History &history);
} // namespace kinkband
