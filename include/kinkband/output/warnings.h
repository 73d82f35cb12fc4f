#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/evolution/history.h>

namespace kinkband
{
  /// All warnings that follow from the history of a run: the reasons why its results may
  /// be wrong or misleading. They go to the console and into summary.json.
  std::vector<std::string> warnings_about(const Parameters &parameters,
                                          const History &history);

  /// Returns a warning if nothing in the case changes with time, as when the user has
  /// forgotten to multiply a load by t. Otherwise the text is empty.
  std::string constant_load_warning(const Parameters &parameters, const LoadGauge &gauge);
} // namespace kinkband
