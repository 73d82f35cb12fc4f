#pragma once

#include <kinkband/case/parameters.h>

namespace kinkband
{
  struct SlipSystem
  {
    Triple direction;
    Triple normal;
  };

  /// The orthonormal pair at a point. Throws InputError where either vector vanishes
  /// or the two are not perpendicular.
  SlipSystem slip_system_at(const MaterialParameters &material, const Triple &point);
} // namespace kinkband
