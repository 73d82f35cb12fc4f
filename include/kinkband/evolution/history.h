#pragma once

#include <kinkband/adaptivity/cycles.h>
#include <kinkband/algebra/setting.h>
#include <kinkband/events/findings.h>

namespace kinkband
{
  /// All that a run has reported so far, without the fields.
  struct History
  {
    std::vector<Record> rows;
    Findings findings; ///< Up to the last row, or to the end of a path that has failed.
    Gauge gauge;       ///< Where the loads of the rows are read.
    Cycles cycles;     ///< The rows belong to the last one, or to one that is under way.
    /// Whether the path has ended because no state bears the prescribed load.
    bool has_collapsed = false;
    Effort effort;
    double solve_seconds = 0;
  };
} // namespace kinkband
