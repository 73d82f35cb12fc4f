#pragma once

#include <kinkband/evolution/history.h>

namespace kinkband
{
  /// A line of the list that the console, the summary and the report share.
  struct Event
  {
    std::string kind;
    Gauge gauge;
    Record record;

    /// Where a jump or a drop ends.
    std::optional<Record> end{};
    std::string name{}; ///< Of a criterion.
  };

  /// In the order of time.
  std::vector<Event> list_events(const History &history);

  /// Those that are large enough to count.
  std::vector<LoadDrop> load_drops(const Findings &findings);

  /// The highest load of the path and the rows.
  std::optional<Record> ultimate_of(const History &history);

  /// The share by which the load has fallen from the strength before it rose again. Not a
  /// number if the run has stopped before that was known.
  double drop_after_strength(const Parameters &parameters, const History &history);

  /// Whether the highest load is the end of the specimen: it has collapsed, or its load
  /// has fallen by Time/Stop at load drop, or by a fifth if that is not set.
  bool is_ultimate_final(const Parameters &parameters, const History &history);

  /// When a mode first led away from the state, or else when the load first dropped, or
  /// else the time of the first collapse under load control.
  double onset_time(const History &history);
} // namespace kinkband
