#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/evolution/history.h>

namespace kinkband
{
  /// The lines of history.csv.
  std::string history_header(const Parameters &parameters);
  std::string history_line(const Record &record);
} // namespace kinkband
