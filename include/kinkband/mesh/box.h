#pragma once

#include <kinkband/mesh/mesh_description.h>

namespace kinkband
{
  /// A box with one corner in the origin. In 2D, there are no subdivisions along z.
  MeshDescription make_box(const Triple &size,
                           const std::array<unsigned int, 3> &subdivisions,
                           bool triangles);

  /// The faces of a cell, as lists of its vertices in Gmsh's order. Those of a box's cell
  /// come in the order of the box's sides.
  const std::vector<std::vector<unsigned int>> &faces_of_cell(std::size_t n_vertices);
} // namespace kinkband
