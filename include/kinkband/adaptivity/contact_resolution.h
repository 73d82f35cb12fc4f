#pragma once

#include <kinkband/adaptivity/resolution.h>
#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// Checks that no rigid wall has entered the body between two nodes, and notes the
  /// cells where one has in `resolution`. Contact is enforced only at the nodes, so a
  /// narrow wall may pass between them without any force. The severity is the depth to
  /// which the wall has entered, over the largest displacement of any wall or node.
  /// Collective.
  void check_contacts(const Discretization &discretization,
                      const Vector &x,
                      double time,
                      Resolution &resolution);
} // namespace kinkband
