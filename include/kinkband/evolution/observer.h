#pragma once

#include <kinkband/evolution/trajectory.h>
#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// A read-only view of a state and of the mesh that it lives on, for writing its
  /// fields. It is valid only until the time loop goes on.
  struct StateView
  {
    const Discretization &discretization;
    const State &state;

    /// The lowest eigenmode of the stability test with all slip free, or null if there is
    /// none for this state.
    const Vector *critical_mode;
  };

  /// The interface through which the time loop reports its results, so that this folder
  /// need not know the output. ResultWriter implements it. Each function is called on all
  /// ranks.
  class Observer
  {
  public:
    virtual ~Observer() = default;

    /// Called when a row has been appended to the history. `view` shows that row's state.
    virtual void row_added(const History &history, const StateView &view) = 0;

    /// Called when the run has gone back in time, and the history has lost its last rows
    /// or all of them. Whatever was written for those rows has to be removed.
    virtual void rows_replaced(const History &history) = 0;

    /// Called when a refinement cycle has ended. That cycle is the last of
    /// history.cycles.
    virtual void cycle_concluded(const History &history) = 0;

    /// Called before a checkpoint is written. All results reported so far must be on the
    /// disk when it returns, since a resumed run does not compute them again.
    virtual void secure_results() = 0;

    /// Passes on a remark for the console and the log.
    virtual void note(const std::string &text) = 0;
  };
} // namespace kinkband
