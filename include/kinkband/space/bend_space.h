#pragma once

#include <kinkband/case/stack.h>
#include <kinkband/space/space.h>

namespace kinkband
{
  /// Moves the nodes of a continuous space by three numbers each, and makes its
  /// tables those of the isoparametric cells. Throws where that inverts one. Collective.
  void bend_space(Space &space,
                  NodalValues bulges,
                  const Origin &origin,
                  const std::string &remedy);

  /// The same for Mesh/Wrinkle.
  void wrinkle_space(Space &space, const Stack &stack);
} // namespace kinkband
