#pragma once

#include <kinkband/solver/objective.h>

namespace kinkband
{
  /// The dual variables of the primal-dual Newton method of Chan, Golub and Mulet (SIAM
  /// J. Sci. Comput. 20, 1999), for an objective whose |z| is smoothed to
  /// r = sqrt(δ² + z²).
  ///
  /// The true curvature δ² / r³ of r is tiny for |z| ≫ δ, so that plain Newton steps
  /// overshoot z = 0 by far. Here the slope p = z / r is an unknown of its own, which is
  /// kept within [−1, 1]. The curvature becomes (1 − p z / r) / r, which avoids the
  /// overshoot and equals the true one at the solution. Without smoothing there are no
  /// such unknowns.
  class SmoothingSlopes
  {
  public:
    /// Starts with p = z / r at x. The object refers to the objective.
    SmoothingSlopes(const Objective &objective, const Vector &x);

    /// The diagonal that the dissipation adds to the Hessian in a Newton step from x. It
    /// is the sum of the damping of `model`, the curvature of its cubic term, and that of
    /// the smoothed resistance as above.
    Vector curvature(const Objective &model, const Vector &x) const;

    /// Updates the slopes p for a full Newton step from x.
    void follow(const Vector &x, const Vector &step);

  private:
    /// r = sqrt(δ² + z²) for unknown i.
    double radius(const Vector &x, unsigned int i) const;

    /// The curvature (1 − p z / r) / r that Newton's method uses for the smoothed |z| of
    /// unknown i, where p is the stored slope. For p = z / r it is the exact second
    /// derivative δ² / r³.
    double derivative(const Vector &x, unsigned int i) const;

    const Objective &objective;
    std::vector<double> slopes; ///< p for each owned unknown. Empty without smoothing.
  };
} // namespace kinkband
