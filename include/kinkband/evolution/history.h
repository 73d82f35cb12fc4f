#pragma once

#include <kinkband/adaptivity/cycles.h>
#include <kinkband/algebra/scales.h>
#include <kinkband/events/findings.h>

namespace kinkband
{
  /// All that a run has reported so far, without the fields. The output writes
  /// history.csv and summary.json from it.
  struct History
  {
    /// The rows of history.csv. After a refinement cycle they start again from t = 0.
    std::vector<Record> rows;

    /// The events up to the last row or, if a step has failed, up to the end of the path.
    Findings findings;

    /// Where the loads of the rows are read.
    Gauge gauge;

    /// The refinement cycles. `rows` and `findings` belong to the cycle that is running,
    /// or to the last one if the cycles have ended.
    Cycles cycles;
    /// Whether the path has ended because no state bears the prescribed load.
    bool has_collapsed = false;

    /// The solvers' work and the wall time of the time loop, summed over all cycles and
    /// resumes.
    Effort effort;
    double solve_seconds = 0;
  };
} // namespace kinkband
