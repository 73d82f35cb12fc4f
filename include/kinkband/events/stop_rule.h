#pragma once

#include <kinkband/events/findings.h>

namespace kinkband
{
  /// The events at which the stepping stops before the end time.
  struct StopRule
  {
    bool at_strength = false;
    bool at_criterion = false;
    /// The share by which the load has to fall below the highest. Zero is off.
    double load_drop = 0;

    /// Where the user wants the run to end.
    static StopRule of_run(const TimeParameters &time)
    {
      return {time.stops_at_strength, time.stops_at_failure, time.stopping_drop};
    }

    /// Where the run's result is known, and so a refinement cycle ends.
    static StopRule of_result(const TimeParameters &time)
    {
      return time.stopping_drop > 0 ? of_run(time) : StopRule{true, true};
    }

    bool is_met(const Findings &findings) const
    {
      return (at_strength && findings.has_final_strength()) ||
             (at_criterion && !findings.criteria.empty()) ||
             (load_drop > 0 && findings.has_dropped_by(load_drop));
    }
  };
} // namespace kinkband
