#pragma once

#include <kinkband/output/summary.h>

namespace kinkband
{
  /// With a space before it, or empty if the case has no units.
  std::string force_unit(const Parameters &parameters);

  /// Such as "The load is the force along -y on 'top', in N/mm."
  std::string load_sentence(const Parameters &parameters, const LoadGauge &gauge);

  /// The size of a load as a nominal stress, or as a force if it has no area, with its
  /// unit.
  std::string amount_text(const Parameters &parameters,
                          const RunFacts &facts,
                          const Gauge &gauge,
                          double load);

  /// What the first failure is called: "Strength", or "Failure" in a case with criteria.
  std::string failure_label(const Parameters &parameters);

  /// The console's closing account. It says first whether the run has ended early. The
  /// tables of the events and the cycles follow, then the run's result with its mesh
  /// error, and then the other loads that tell something more.
  std::string verdict_text(const Parameters &parameters,
                           const History &history,
                           const RunFacts &facts);
} // namespace kinkband
