#pragma once

#include <kinkband/solver/objective.h>

namespace kinkband
{
  /// The offset at which the group at i would come to rest if all other unknowns stayed
  /// where they are. That is the y which minimises
  ///
  ///     gradient·(y − z) + ½ k |y − z|² + work(|y|),
  ///
  /// where z is the present offset, `gradient` that of the differentiable terms, k is
  /// Objective::stiffness(i), and the work is that of Objective::resistance().
  Triple proximal_offset(const Objective &objective,
                         unsigned int i,
                         const Triple &z,
                         const Triple &gradient);

  /// Returns the objective for a LocalModel at x. Its obstacles are replaced by their
  /// tangent planes, and each hardening force R(|z|) by a straight line w + v |z|. The
  /// constant w becomes the group's weight, and the slope v is added to its damping. The
  /// force v z is added to `gradient`.
  ///
  /// The line is the secant of R between the present offset and proximal_offset(), and
  /// becomes the tangent as the two meet. With a tangent alone, Newton's method could
  /// never leave a point where R has an infinite slope, as the law of Ramberg and Osgood
  /// has at zero.
  Objective with_secants(const Objective &objective, const Vector &x, Vector &gradient);
} // namespace kinkband
