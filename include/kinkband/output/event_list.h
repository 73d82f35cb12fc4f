#pragma once

#include <kinkband/evolution/history.h>

namespace kinkband
{
  /// One event of the load curve, as the console, summary.json and the report list it.
  /// doc/strength.md defines the events.
  struct Event
  {
    /// One of "bifurcation", "yield", "strength", "criterion", "ultimate", "load drop"
    /// and "jump".
    std::string kind;

    Gauge gauge;   ///< Where the event's load is read.
    Record record; ///< The state in which the event happens, or starts.

    /// The state in which a jump or a load drop ends. Other events have none.
    std::optional<Record> end{};

    std::string name{}; ///< The criterion's name, if the kind is "criterion".
  };

  /// Lists all events of the history in the order of time. A load drop that consists of a
  /// single jump is listed only as that jump.
  std::vector<Event> list_events(const History &history);

  /// The load drops that count as events: those in which the load falls by at least the
  /// fraction `event_threshold`.
  std::vector<LoadDrop> load_drops(const Findings &findings);

  /// The state with the largest magnitude of the load. That is Findings::ultimate, unless
  /// a row of the history, which may lie within a step, has a higher load.
  std::optional<Record> ultimate_of(const History &history);

  /// The fraction of the strength by which the load has fallen before it rose again. It
  /// is NaN if there is no strength, or if the run has stopped before the drop was known.
  double drop_after_strength(const Parameters &parameters, const History &history);

  /// Whether the specimen has broken, so that its load cannot rise above the highest so
  /// far. That is assumed if it has collapsed under a prescribed load, or if its load has
  /// fallen by Time/Stop at load drop, or by a fifth if that is not set.
  bool is_ultimate_final(const Parameters &parameters, const History &history);

  /// The time of the *onset*: the first bifurcation or the start of the first load drop,
  /// whichever comes first. Without either, it is the time at which the body first
  /// collapses under a prescribed load, or NaN.
  double onset_time(const History &history);
} // namespace kinkband
