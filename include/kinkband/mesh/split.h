#pragma once

#include <kinkband/mesh/mesh_description.h>

namespace kinkband
{
  /// Cuts each cell along diagonals into triangles or tetrahedra, without adding
  /// vertices. Regions and boundaries are split with the cells, but periodic pairs are
  /// not updated. Throws InputError if a piece would be degenerate.
  void split_into_simplices(MeshDescription &mesh);

  /// Splits each cell into one quadrilateral or hexahedron for each of its vertices. The
  /// new vertices are the midpoints of the edges, of the faces and of the cell, so a
  /// triangle gives three quadrilaterals and a tetrahedron four hexahedra. Curved cells
  /// keep their shape exactly.
  ///
  /// The mesh must have no pyramids. Regions and boundaries are split with the cells, but
  /// periodic pairs are not updated. Throws InputError if a piece would be degenerate.
  void split_into_cubes(MeshDescription &mesh);
} // namespace kinkband
