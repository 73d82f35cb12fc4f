#pragma once

#include <kinkband/case/stack.h>
#include <kinkband/space/space.h>

namespace kinkband
{
  /// Curves the cells of a space that was tabulated with straight ones. Each node moves
  /// by its three entries of `bulges`. The gradients, weights and normals become those of
  /// the isoparametric cells.
  ///
  /// `space` has to be the continuous one (see FieldSplit). If a cell is inverted, this
  /// throws an InputError with the given origin and remedy. Collective.
  void bend_space(Space &space,
                  NodalValues bulges,
                  const Origin &origin,
                  const std::string &remedy);

  /// Applies `Mesh/Wrinkle` with bend_space(), and keeps the former positions in
  /// Space::flat_positions. The stack must have a wrinkle. Collective.
  void wrinkle_space(Space &space, const Stack &stack);
} // namespace kinkband
