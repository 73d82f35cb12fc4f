#pragma once

#include <kinkband/solver/objective.h>

namespace kinkband
{
  /// The curvature δ²/r³ of r = sqrt(δ² + z²) lets Newton's method overshoot z = 0. With
  /// the slope z/r as an unknown of its own (Chan, Golub and Mulet), it does not.
  class SmoothingSlopes
  {
  public:
    SmoothingSlopes(const Objective &objective, const Vector &x);

    /// In place of Objective::curvature(), and zero without smoothing or damping.
    Vector curvature(const Objective &model, const Vector &x) const;

    void follow(const Vector &x, const Vector &step);

  private:
    double radius(const Vector &x, unsigned int i) const;
    double derivative(const Vector &x, unsigned int i) const;

    const Objective &objective;
    std::vector<double> slopes;
  };
} // namespace kinkband
