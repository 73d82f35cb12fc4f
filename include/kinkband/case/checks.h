#pragma once

#include <kinkband/case/parameters.h>

namespace kinkband
{
  /// Throws where the supports let the body, or a piece of it, translate or rotate.
  void check_rigid_motion(const Parameters &parameters);

  /// Throws where two features do not work together.
  void check_combinations(const Parameters &parameters);

  /// Warns of the peaks of tabulated loads that lie between two steps.
  void warn_of_missed_peaks(const Parameters &parameters, Remarks &remarks);
} // namespace kinkband
