#pragma once

#include <kinkband/discretization/discretization.h>
#include <kinkband/evolution/trajectory.h>

namespace kinkband
{
  /// Enters in the state's findings what makes stiff layers mislead: that they have no
  /// flaw to kink at, or that they are about to buckle while they stick.
  void watch_layers(const Parameters &parameters,
                    const Discretization &discretization,
                    State &state);
} // namespace kinkband
