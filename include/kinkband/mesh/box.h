#pragma once

#include <kinkband/mesh/mesh_description.h>

namespace kinkband
{
  /// Below and above along x, y and z.
  inline constexpr std::array<const char *, 6> box_sides{"left", "right", "bottom",
                                                         "top",  "back",  "front"};

  /// A box with one corner in the origin. In 2D, there are no subdivisions along z.
  MeshDescription make_box(const Triple &size,
                           const std::array<unsigned int, 3> &subdivisions);
} // namespace kinkband
