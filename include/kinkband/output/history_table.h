#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/evolution/history.h>

namespace kinkband
{
  /// The first line of history.csv, with the names of the columns and a line break.
  std::string history_header(const Parameters &parameters);

  /// The line of history.csv for one record, at full precision and with a line break.
  std::string history_line(const Record &record);

  /// The names and values of the history's columns for one state, as summary.json gives
  /// them for each event. Columns that only have a meaning for a row, such as the step
  /// and the iterations since the previous row, are left out. The list is empty for an
  /// event from the checkpoint of an earlier release, which has no measurements.
  std::vector<std::pair<std::string, double>> state_columns(const Parameters &parameters,
                                                            const Record &record);
} // namespace kinkband
