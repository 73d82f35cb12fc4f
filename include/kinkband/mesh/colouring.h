#pragma once

#include <kinkband/mesh/mesh_description.h>

namespace kinkband
{
  /// Gives all cells of one kind the same colour, and kinds that touch different ones,
  /// also across periodic pairs. It uses few colours, greedily.
  void colour_cells(MeshDescription &mesh, const std::vector<unsigned int> &kind_of_cell);
} // namespace kinkband
