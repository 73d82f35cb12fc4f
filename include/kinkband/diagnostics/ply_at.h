#pragma once

#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  struct Ply
  {
    /// From one, as the Layup lists them. Unless that has several, the number of the
    /// region's material.
    std::uint64_t number = 0;
    double angle = 0; ///< In degrees, with the In-plane angle.
  };

  /// At the middle of one of Space::subcells.
  Ply ply_at(const Discretization &discretization,
             unsigned int cell,
             const std::vector<unsigned int> &subcell);
} // namespace kinkband
