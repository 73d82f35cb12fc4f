#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/evolution/history.h>

namespace kinkband
{
  /// What summary.json tells beyond the history.
  struct RunFacts
  {
    std::string status = "running";
    std::string message;
    int ranks = 1;
    double idle_memory_mb = not_known;
    double peak_memory_mb = not_known;
    std::vector<double> boundary_areas;
    std::vector<double> nominal_areas; ///< See nominal_area().
    Gauge drive;                       ///< See LoadGauge.
    bool has_load = true; ///< False if nothing in the loading changes with time.
    std::vector<std::string> warnings;

    /// The nominal stress. Not a number for a load without an area.
    double stress(const Gauge &gauge, const double load) const
    {
      return gauge.boundary < 0 || nominal_areas[gauge.boundary] == 0
                 ? not_known
                 : load / nominal_areas[gauge.boundary];
    }
  };

  std::string summary_text(const Parameters &parameters,
                           const History &history,
                           const RunFacts &facts);

  /// The sum over the ranks of the most that each has held so far.
  double peak_memory_mb(MPI_Comm communicator);
} // namespace kinkband
