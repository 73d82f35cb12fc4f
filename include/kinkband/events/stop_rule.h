#pragma once

#include <kinkband/events/findings.h>

namespace kinkband
{
  /// The events at which the stepping stops before the end time.
  struct StopRule
  {
    /// Whether to stop once the strength is final.
    bool at_strength = false;

    /// Whether to stop once any failure criterion has been reached.
    bool at_criterion = false;

    /// Stops once the load has fallen by this fraction below the highest load. Zero
    /// switches that off.
    double load_drop = 0;

    /// The rule by which the user wants the run to end, from the `Stop at` entries of the
    /// section Time.
    static StopRule of_run(const TimeParameters &time)
    {
      return {time.stops_at_strength, time.stops_at_failure, time.stopping_drop};
    }

    /// The rule that ends a refinement cycle: stop as soon as the load that the cycles
    /// aim at is known. Under Time/Stop at load drop that is the user's own rule.
    /// Otherwise it is the first failure, be that the strength or a criterion.
    static StopRule of_result(const TimeParameters &time)
    {
      return time.stopping_drop > 0 ? of_run(time) : StopRule{true, true};
    }

    /// Whether these findings hold any of the events to stop at.
    bool is_met(const Findings &findings) const
    {
      return (at_strength && findings.has_final_strength()) ||
             (at_criterion && !findings.criteria.empty()) ||
             (load_drop > 0 && findings.has_dropped_by(load_drop));
    }
  };
} // namespace kinkband
