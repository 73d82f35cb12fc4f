#pragma once

#include <kinkband/mesh/mesh_description.h>

namespace kinkband
{
  /// Cuts each cell into triangles or tetrahedra, without new vertices.
  void split_into_simplices(MeshDescription &mesh);

  /// Gives each corner of each cell a quadrilateral or hexahedron, which reaches to the
  /// middles. There must be no pyramids. Curved cells keep their shape exactly.
  void split_into_cubes(MeshDescription &mesh);
} // namespace kinkband
