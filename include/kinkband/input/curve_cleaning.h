#pragma once

#include <kinkband/input/table.h>

namespace kinkband
{
  /// Pairs of strain and stress without their offset, toe and noise.
  struct CleanCurve
  {
    /// A toe is replaced by the modulus, if that is given and fits.
    explicit CleanCurve(std::vector<Table::Point> measured, double modulus = 0);

    /// From (0, 0) on. There are fewer than two if the curve does not rise.
    std::vector<Table::Point> points;
    double offset = 0; ///< Taken off the strain.
    bool is_averaged = false;
  };
} // namespace kinkband
