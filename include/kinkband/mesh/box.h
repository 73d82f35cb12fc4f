#pragma once

#include <kinkband/mesh/mesh_description.h>

namespace kinkband
{
  /// The names of a box's sides. Side 2j is the lower end of axis j, and side 2j + 1 the
  /// upper end, as in deal.II's numbering of faces.
  inline constexpr std::array<const char *, 6> box_sides{"left", "right", "bottom",
                                                         "top",  "back",  "front"};

  /// Meshes the box from the origin to the point `size` with equal quadrilaterals or
  /// hexahedra, `subdivisions[j]` of them along axis j. The mesh is 2D if
  /// `subdivisions[2]` is zero. Vertices and cells are numbered with x running fastest,
  /// and boundary i is the side box_sides[i].
  MeshDescription make_box(const Triple &size,
                           const std::array<unsigned int, 3> &subdivisions);
} // namespace kinkband
