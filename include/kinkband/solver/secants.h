#pragma once

#include <kinkband/solver/objective.h>

namespace kinkband
{
  /// Where group i would come to rest from the offset z if all others stayed, given
  /// the gradient of the smooth terms there.
  Triple proximal_offset(const Objective &objective,
                         unsigned int i,
                         const Triple &z,
                         const Triple &gradient);

  /// The objective with a force linear in |z| in place of each hardening one, and with
  /// that force's smooth part added to `gradient`. Obstacles become planes.
  ///
  /// A tangent would not leave a point of infinite slope. The line is therefore exact at
  /// x and at the proximal point, and becomes the tangent as the two meet.
  Objective with_secants(const Objective &objective, const Vector &x, Vector &gradient);
} // namespace kinkband
