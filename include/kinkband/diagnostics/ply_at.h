#pragma once

#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// Identifies the ply at some place, for the output.
  struct Ply
  {
    /// With a Layup of several plies, the position of the ply in it, counted from 1.
    /// Otherwise the index of the cell's material in Parameters::materials.
    std::uint64_t number = 0;

    /// The angle of the fibres in degrees: the sum of the angles from the Layup, from the
    /// mesh file and from `In-plane angle`.
    double angle = 0;
  };

  /// Returns the ply at the middle of a subcell. `cell` is an index into Space::cells,
  /// and `subcell` is one of Space::subcells.
  Ply ply_at(const Discretization &discretization,
             unsigned int cell,
             const std::vector<unsigned int> &subcell);
} // namespace kinkband
