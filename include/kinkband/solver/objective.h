#pragma once

#include <kinkband/algebra/block_matrix.h>

namespace kinkband
{
  /// A twice differentiable function, which is infinite outside its domain.
  class SmoothFunction
  {
  public:
    virtual ~SmoothFunction() = default;
    virtual double value(const Vector &x) const = 0;
    /// Returns the value, and leaves the second derivatives in hessian().
    virtual double linearize(const Vector &x, Vector &gradient) = 0;
    virtual const BlockMatrix &hessian() const = 0;
  };

  /// f(x) − b·x + Σ w |z| + ½ Σ v z², with z = x − anchor, over the unknowns that are
  /// not fixed. With smoothing δ, sqrt(δ² + z²) − δ takes the place of |z|.
  struct Objective
  {
    SmoothFunction &smooth;
    Vector forces; ///< b
    Vector anchor;
    Vector weights; ///< w
    Vector damping; ///< v
    double smoothing;
    Mask fixed;

    double value(const Vector &x) const;

    /// The two sums over z.
    double penalty(const Vector &x) const;

    /// Returns the value. The gradient leaves out Σ w |z| where that is not smoothed.
    double linearize(const Vector &x, Vector &gradient) const;

    /// The second derivatives of the penalty, away from its kinks.
    Vector curvature(const Vector &x) const;

    /// The unknowns that are fixed or sit in a kink.
    Mask held(const Vector &x) const;

    /// The slope of the kink in unknown i.
    double threshold(const unsigned int i) const
    {
      return smoothing > 0 ? 0 : weights.local_element(i);
    }

    double offset(const Vector &x, const unsigned int i) const
    {
      return x.local_element(i) - anchor.local_element(i);
    }

    /// The smallest subgradient, which vanishes at a stationary point.
    Vector residual(const Vector &x, Vector gradient) const;
  };
} // namespace kinkband
