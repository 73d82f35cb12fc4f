#pragma once

#include <kinkband/output/summary.h>

namespace kinkband
{
  /// With a space before it, or empty if the case has no units.
  std::string force_unit(const Parameters &parameters);

  /// Such as "The load is the force along -y on 'top', in N/mm."
  std::string load_sentence(const Parameters &parameters, const LoadGauge &gauge);

  /// The console's closing account: the failure, the events, the strength, the highest
  /// load, the yield and the onset, or that there is none.
  std::string verdict_text(const Parameters &parameters,
                           const History &history,
                           const RunFacts &facts);
} // namespace kinkband
