#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/evolution/history.h>

namespace kinkband
{
  /// The facts about a run that summary.json and the console need, and that are neither
  /// in its Parameters nor in its History.
  struct RunFacts
  {
    std::string status = "running"; ///< Or "finished", "interrupted" or "failed".
    std::string message;            ///< Why the run has ended early.
    int ranks = 1;
    double idle_memory_mb = not_known; ///< Before the mesh was built, over all ranks.
    double peak_memory_mb = not_known;

    /// The undeformed area of each of Parameters::gauge_names(). That of a wall is the
    /// area of the boundaries that it touches.
    std::vector<double> boundary_areas;

    /// The nominal_area() of each of Parameters::gauge_names().
    std::vector<double> nominal_areas;

    Gauge drive;          ///< Where the travel is read. See LoadGauge::drive.
    bool has_load = true; ///< False if nothing in the loading changes with time.

    /// The warnings that do not follow from the history, such as those about the input.
    std::vector<std::string> warnings;

    /// The nominal stress of a load on this gauge: the load divided by the nominal area.
    /// It is NaN if the gauge has no such area.
    double stress(const Gauge &gauge, const double load) const
    {
      return gauge.boundary < 0 || nominal_areas[gauge.boundary] == 0
                 ? not_known
                 : load / nominal_areas[gauge.boundary];
    }
  };

  /// The content of summary.json. doc/outputs.md describes its keys. This does not
  /// communicate, so one rank may call it alone.
  std::string summary_text(const Parameters &parameters,
                           const History &history,
                           const RunFacts &facts);

  /// The peak resident memory of each rank so far, in MB, summed over the ranks.
  /// Collective.
  double peak_memory_mb(MPI_Comm communicator);
} // namespace kinkband
