#pragma once

#include <kinkband/mesh/mesh_description.h>

namespace kinkband
{
  /// Sets MeshDescription::Cell::colour and MeshDescription::n_colours, which decide
  /// where the slip may be discontinuous. `kind_of_cell` numbers the groups of cells that
  /// share one continuous slip field, such as the plies of one material and one angle.
  ///
  /// All cells of a kind get the same colour. Two kinds get different colours if they
  /// share a vertex, also across a periodic pair. A greedy graph colouring keeps the
  /// number of colours small.
  void colour_cells(MeshDescription &mesh, const std::vector<unsigned int> &kind_of_cell);
} // namespace kinkband
