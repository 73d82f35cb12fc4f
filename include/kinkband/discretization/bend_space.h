#pragma once

#include <kinkband/discretization/space.h>

namespace kinkband
{
  /// Moves the nodes of a space of straight cells by three numbers each, and makes its
  /// tables those of the isoparametric cells. Throws where that inverts one. Collective.
  void bend_space(Space &space, NodalValues bulges);
} // namespace kinkband
