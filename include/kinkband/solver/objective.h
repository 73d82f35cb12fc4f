#pragma once

#include <kinkband/algebra/groups.h>
#include <kinkband/algebra/hessian_operator.h>
#include <kinkband/solver/contact.h>
#include <kinkband/solver/hardening.h>

#include <functional>
#include <memory>
#include <optional>

namespace kinkband
{
  /// A twice differentiable function, which is infinite outside its domain. It may be the
  /// work of forces without a potential, along the path of the points of linearization.
  class SmoothFunction
  {
  public:
    virtual ~SmoothFunction() = default;
    virtual double value(const Vector &x) const = 0;

    /// Returns the value, and leaves the second derivatives in hessian().
    virtual double linearize(const Vector &x, Vector &gradient) = 0;
    virtual const Hessian &hessian() const = 0;
  };

  /// f(x) − b·x + Σ w |z| + ½ Σ v z², with z = x − anchor, over the unknowns that are
  /// not fixed. With smoothing δ, sqrt(δ² + z²) − δ takes the place of |z|. Hardening
  /// adds its work over that distance, and contact its value. The unknowns of a group
  /// have one |z|, with the weight and the hardening of the first.
  struct Objective
  {
    std::shared_ptr<SmoothFunction> smooth;
    Vector forces; ///< b
    Vector anchor;
    Vector weights; ///< w
    Vector damping; ///< v
    double smoothing;
    Mask fixed;
    std::shared_ptr<const Hardening> hardening{};

    /// Friction: if set, a solution x is stationary with w = weights_at(x). That is a
    /// fixed point, and no longer the minimum of one function.
    /// With a mask, only the weights of the flagged groups need be right.
    std::function<Vector(const Vector &x, const Mask *wanted)> weights_at{};

    std::optional<Contact> contact{};

    /// If it has entries c, they add ⅓ Σ c |z|³.
    Vector cubic{};
    /// Wider ones cannot be smoothed.
    Groups groups{};

    /// If it has entries a, they add −Σ a z. The resistance is then w − a to an increase
    /// and w + a to a decrease, so that a large a makes an unknown irreversible.
    Vector bias{};

    double bias_of(const unsigned int i) const
    {
      return bias.size() > 0 ? bias.local_element(i) : 0;
    }

    bool has_friction() const
    {
      return weights_at || (contact && contact->has_friction());
    }

    /// With the bounds of friction that x has.
    Objective frozen_at(const Vector &x) const;

    double value(const Vector &x) const;

    /// The sums over z.
    double penalty(const Vector &x) const;

    /// Returns the value. The gradient leaves out the contact, and the resistance where
    /// that is not smoothed.
    double linearize(const Vector &x, Vector &gradient) const;

    /// c |z|, or zero.
    double cubic_secant(const unsigned int i, const double z) const
    {
      return cubic.size() > 0 ? cubic.local_element(i) * std::abs(z) : 0;
    }

    /// The second derivatives of the penalty away from its kinks, along each group's z.
    Vector curvature(const Vector &x) const;

    /// Adds what they exceed that by across z.
    void add_turning(const Vector &x, NodeStiffness &nodes) const;

    /// The unknowns that are fixed or sit in a kink.
    Mask held(const Vector &x) const;

    Resistance resistance(unsigned int i, double distance) const;

    /// Whether the resistance of unknown i is neither constant nor smoothed.
    bool hardens(const unsigned int i) const
    {
      return hardening && smoothing == 0 && fixed[i] == 0 && hardening->acts_on(i);
    }

    /// That of the smooth function in the group that starts at i.
    double stiffness(const unsigned int i) const
    {
      return groups.stiffness(smooth->hessian().diagonal(), i);
    }

    /// force / r, the curvature of a cone across its direction, up to a bound.
    double turning_stiffness(unsigned int i, double force, double r) const;

    /// The slope of the kink in unknown i.
    double threshold(const unsigned int i) const
    {
      return smoothing > 0 ? 0 : weights.local_element(i);
    }

    double offset(const Vector &x, const unsigned int i) const
    {
      return x.local_element(i) - anchor.local_element(i);
    }

    /// Those of the group that starts at i.
    Triple offsets(const Vector &x, const unsigned int i) const
    {
      return moved(groups.at(x, i), -1, groups.at(anchor, i));
    }

    /// |z|, or its smoothed version.
    double distance(const double z) const
    {
      return smoothing > 0 ? std::sqrt(smoothing * smoothing + z * z) - smoothing
                           : std::abs(z);
    }

    /// The smallest one of a group, at the offset z and without hardening. Of its part
    /// across z, only as much counts as would move the group.
    Triple subgradient(unsigned int i, const Triple &z, const Triple &gradient) const;

    /// The smallest subgradient, given the gradient with the contact's. Where hardening
    /// is steep, only the part of it counts that would move the unknown.
    Vector residual(const Vector &x, Vector gradient) const;
  };
} // namespace kinkband
