#pragma once

#include <kinkband/base/precision.h>

#include <cstdint>
#include <vector>

namespace kinkband
{
  /// The numbers that describe one state of the body, without its fields. A row of
  /// history.csv is a record, and so is each event. doc/outputs.md defines the
  /// quantities.
  ///
  /// A new quantity is computed in evolution/bookkeeping.cc. It must also be listed in
  /// between(), and in the describe() for a Record in output/checkpoint_format.h.
  struct Record
  {
    /// The number of the row in history.csv. It has a meaning only if the record is a
    /// row.
    std::uint64_t step = 0;
    double time = 0;
    double stored_energy = 0;
    double max_slip = 0; ///< The largest norm of the slip at any node.
    std::uint64_t n_cells = 0;
    std::uint64_t n_dofs = 0;

    /// The part of stored_energy that the springs of the rigid walls hold.
    double wall_energy = 0;

    /// The run's load, and its *travel*: the displacement on which that load does work.
    /// The load curve plots the one against the other, and LoadGauge says where both are
    /// read. Neither is a number if no load changes with time.
    double load = not_known;
    double travel = not_known;

    /// The error that the residual forces left by Newton's method may cause in `load`. It
    /// is zero for a prescribed load, and for a state that was only solved roughly
    /// (State::is_rough).
    double load_noise = 0;

    /// The lowest eigenvalue of the energy's Hessian with all slip unknowns free. Not a
    /// number if that test has not run.
    double lowest_eigenvalue = not_known;

    /// The relative error of the fields in the energy norm, from EnergyError. It is
    /// computed only with Refinement/Levels and without Refinement/Accuracy.
    double error_estimate = not_known;

    /// The forces and displacements that Measurements::names() lists. They are missing in
    /// the events of a checkpoint from an earlier release.
    std::vector<double> measurements;

    /// The largest failure index in the body, for each of Parameters::criteria. A
    /// criterion is reached when its index is 1.
    std::vector<double> indices;

    // The next six quantities are sums since t = 0.
    double dissipation = 0;
    double viscous_dissipation = 0;
    double wall_dissipation = 0;
    double external_work = 0;
    double energy_residual = 0;
    double remeshing_energy = 0;

    /// The quantities that are sums since the previous row of the history.
    struct Increment
    {
      std::uint64_t newton_iterations = 0;
      std::uint64_t linear_iterations = 0;
      double energy_change = 0;
      double energy_lower_bound = 0;
      double energy_upper_bound = 0;

      /// Subtracts the energies only. The iterations are not summed along the path:
      /// Evolution fills them in when it adds a row.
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
