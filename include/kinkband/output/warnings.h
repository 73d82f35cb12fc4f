#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/evolution/history.h>

namespace kinkband
{
  /// What a reader of these results has to know before trusting them.
  std::vector<std::string> warnings_about(const Parameters &parameters,
                                          const History &history);

  /// Empty unless nothing in the case changes with time.
  std::string constant_load_warning(const Parameters &parameters, const LoadGauge &gauge);
} // namespace kinkband
