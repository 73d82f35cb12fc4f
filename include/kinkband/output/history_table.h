#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/evolution/history.h>

namespace kinkband
{
  /// The lines of history.csv.
  std::string history_header(const Parameters &parameters);
  std::string history_line(const Record &record);

  /// The names and values of those columns that describe a state, and not the way from
  /// the row before. It is empty for an event from the checkpoint of an earlier release.
  std::vector<std::pair<std::string, double>> state_columns(const Parameters &parameters,
                                                            const Record &record);
} // namespace kinkband
