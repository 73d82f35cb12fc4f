#pragma once

#include <kinkband/adaptivity/resolution.h>
#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// Checks that no wall has entered the body between two nodes. Only nodes feel a wall,
  /// so a narrow one may pass between them without any force. The depth to which it has
  /// entered counts relative to the furthest displacement of a wall or a node.
  /// Collective.
  void check_contacts(const Discretization &discretization,
                      const Vector &x,
                      double time,
                      Resolution &resolution);
} // namespace kinkband
