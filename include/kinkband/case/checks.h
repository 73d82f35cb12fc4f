#pragma once

#include <kinkband/case/parameters.h>

namespace kinkband
{
  /// Throws an InputError if the supports leave the body, or one of its disconnected
  /// pieces, free to translate or rotate. The stiffness matrix would then be singular.
  void check_rigid_motion(const Parameters &parameters);

  /// Throws an InputError if the case asks for two features that are valid by themselves
  /// but do not work together, such as friction and `Solution concept = energetic`.
  void check_combinations(const Parameters &parameters);

  /// Adds a warning for each load from a `Table` that has a peak between two of the
  /// Time/Steps. A run without step control evaluates the loads only at those times, and
  /// would never apply that peak.
  void warn_of_missed_peaks(const Parameters &parameters, Remarks &remarks);
} // namespace kinkband
