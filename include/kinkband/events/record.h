#pragma once

#include <kinkband/base/precision.h>

#include <cstdint>
#include <vector>

namespace kinkband
{
  /// The numbers that describe one state of the body, without its fields. A row of
  /// history.csv is a record, and so is each event. doc/outputs.md defines the
  /// quantities.
  struct Record
  {
    std::uint64_t step = 0; ///< The number of the row, if the record is one.
    double time = 0;
    double stored_energy = 0;
    double max_slip = 0;
    std::uint64_t n_cells = 0;
    std::uint64_t n_dofs = 0;
    double wall_energy = 0;

    /// The run's load, and the displacement that it works on. See LoadGauge.
    double load = not_known;
    double travel = not_known;

    /// What the forces that Newton's method has left out of balance may add to the load.
    /// It is zero for a state that was only solved roughly.
    double load_noise = 0;

    double lowest_eigenvalue = not_known;
    double error_estimate = not_known;

    /// The forces and displacements that Measurements::names() lists. They are missing in
    /// the events of a checkpoint from an earlier release.
    std::vector<double> measurements;

    /// The largest index of each criterion.
    std::vector<double> indices;

    // These quantities are sums since t = 0.
    double dissipation = 0;
    double viscous_dissipation = 0;
    double wall_dissipation = 0;
    double external_work = 0;
    double energy_residual = 0;
    double remeshing_energy = 0;

    /// These quantities are sums since the previous row of the history.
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

  /// Interpolates linearly: the result is `a` for a share of 0, and `b` for a share of 1.
  /// The counts of steps, cells and iterations are those of `b`.
  Record between(const Record &a, Record b, double share);
} // namespace kinkband
