#pragma once

#include <kinkband/output/summary.h>

namespace kinkband
{
  /// The unit to append to a force: " N", or " N/mm" in 2D, where forces are per unit of
  /// thickness. It is empty if the case has no units.
  std::string force_unit(const Parameters &parameters);

  /// Tells the user what the load of the run is, such as "The load is the force along -y
  /// from 'top', in N/mm."
  std::string load_sentence(const Parameters &parameters, const LoadGauge &gauge);

  /// Formats the magnitude of a load with four digits and its unit. It is given as a
  /// nominal stress if the gauge has a nominal area, and otherwise as a force.
  std::string amount_text(const Parameters &parameters,
                          const RunFacts &facts,
                          const Gauge &gauge,
                          double load);

  /// The word for the first failure in the console: "Strength", or "Failure" if the case
  /// has criteria, one of which may be reached before the strength.
  std::string failure_label(const Parameters &parameters);

  /// The *verdict*: the account of the results that the console prints at the end of a
  /// run. It says first whether the run has ended early. The tables of the events and of
  /// the refinement cycles follow, then the main load with its mesh error, and then those
  /// other notable loads that differ from it. The history must have at least one row.
  std::string verdict_text(const Parameters &parameters,
                           const History &history,
                           const RunFacts &facts);
} // namespace kinkband
