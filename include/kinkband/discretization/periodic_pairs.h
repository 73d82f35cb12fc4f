#pragma once

#include <kinkband/case/parameters.h>

namespace kinkband
{
  struct PeriodicPair
  {
    unsigned int first;
    unsigned int second;
    Triple offset; ///< From the first boundary to the second.
  };

  /// Finds the translation of each periodic pair, and moves the second boundary's
  /// vertices exactly onto it. Throws InputError where the two do not match.
  std::vector<PeriodicPair> match_periodic_boundaries(const Parameters &parameters,
                                                      std::vector<Triple> &vertices);
} // namespace kinkband
