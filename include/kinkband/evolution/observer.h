#pragma once

#include <kinkband/evolution/trajectory.h>
#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  struct StateView
  {
    const Discretization &discretization;
    const State &state;
    const Vector *critical_mode; ///< Null where no test has run.
  };

  /// Is told, on all ranks, what the evolution finds.
  class Observer
  {
  public:
    virtual ~Observer() = default;

    /// The history has a new last row.
    virtual void row_added(const History &history, const StateView &view) = 0;

    /// Whatever was reported beyond these rows no longer holds.
    virtual void rows_replaced(const History &history) = 0;

    /// A refinement cycle has ended, and is the last of history.cycles.
    virtual void cycle_concluded(const History &history) = 0;

    /// A checkpoint is about to vouch for all that has been reported.
    virtual void secure_results() = 0;

    virtual void note(const std::string &text) = 0;
  };
} // namespace kinkband
