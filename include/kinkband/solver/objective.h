#pragma once

#include <kinkband/algebra/groups.h>
#include <kinkband/algebra/hessian_operator.h>
#include <kinkband/solver/contact.h>
#include <kinkband/solver/hardening.h>

#include <deal.II/base/exceptions.h>

#include <functional>
#include <memory>
#include <optional>

namespace kinkband
{
  /// The smooth part f of an Objective: a twice differentiable function, whose value is
  /// infinite outside its domain.
  ///
  /// f may include forces that have no potential, such as a follower pressure. Its value
  /// then contains their work along the path through the points at which linearize() has
  /// been called.
  class SmoothFunction
  {
  public:
    virtual ~SmoothFunction() = default;
    virtual double value(const Vector &x) const = 0;

    /// Returns f(x), writes its gradient into `gradient`, and makes hessian() the matrix
    /// of second derivatives at x.
    virtual double linearize(const Vector &x, Vector &gradient) = 0;

    /// The Hessian at the point of the last linearize().
    virtual const Hessian &hessian() const = 0;
  };

  /// The function that the Minimiser minimises over the unknowns that are not fixed:
  ///
  ///     f(x) − b·x + dissipation(z) + contact(x),   with z = x − anchor,
  ///     dissipation(z) = Σ w |z| − Σ a z + ½ Σ v z² + ⅓ Σ c |z|³.
  ///
  /// In a time step, f is the stored energy, b holds the loads, and the anchor is the
  /// previous state.
  ///
  /// The first sum runs over the Groups, with the Euclidean norm of each group's z, and
  /// the others run over single unknowns. The term w |z| is called the resistance. It has
  /// a kink at z = 0, where the group sticks until the force on it exceeds w. Hardening
  /// adds a further function of |z| to it. With a smoothing δ > 0, sqrt(δ² + z²) − δ
  /// takes the place of |z|, and there is no kink.
  ///
  /// In this folder, "kink" always means such a point without a derivative, and not a
  /// kink band. Indices i are those of locally owned unknowns.
  struct Objective
  {
    std::shared_ptr<SmoothFunction> smooth; ///< The function f.
    Vector forces;                          ///< The forces b.
    Vector anchor;                          ///< The point from which z is measured.

    /// The weights w ≥ 0. A group's weight stands at its first unknown, and the entries
    /// of its other unknowns must be zero.
    Vector weights;

    Vector damping;   ///< The coefficients v.
    double smoothing; ///< δ, or zero for the exact kink.
    Mask fixed;       ///< The unknowns that keep their starting values.
    std::shared_ptr<const Hardening> hardening{}; ///< Null without hardening.

    /// If set, the weights depend on the solution, as they do with Coulomb friction. A
    /// solution x must then be stationary for w = weights_at(x, nullptr). That is a
    /// fixed-point problem, and no longer the minimisation of one function.
    ///
    /// If `wanted` is not null, only the weights of the groups that it flags need be
    /// correct.
    std::function<Vector(const Vector &x, const Mask *wanted)> weights_at{};

    std::optional<Contact> contact{};

    /// The coefficients c. An empty vector stands for zeros.
    Vector cubic{};

    /// Which unknowns share one norm |z|. Groups of more than one unknown require
    /// smoothing = 0.
    Groups groups{};

    /// The coefficients a. An empty vector stands for zeros. With them an unknown resists
    /// an increase with the force w − a and a decrease with w + a, so that a large a
    /// makes its growth irreversible.
    Vector bias{};

    /// The coefficient a of unknown i.
    double bias_of(const unsigned int i) const
    {
      return bias.size() > 0 ? bias.local_element(i) : 0;
    }

    /// Whether the weights, or the friction at an obstacle, depend on the solution.
    bool has_friction() const
    {
      return weights_at || (contact && contact->has_friction());
    }

    /// A copy in which the weights and the contact's friction bounds have the values that
    /// belong to x. value() and the derivatives always treat these as constants.
    Objective frozen_at(const Vector &x) const;

    /// The value of the whole function at x. Collective.
    double value(const Vector &x) const;

    /// The value of dissipation(x − anchor), with any hardening. Collective.
    double dissipation(const Vector &x) const;

    /// Returns value(x), assembles the Hessian of f at x, and computes the gradient of
    /// the differentiable terms. That gradient leaves out the contact, and also the
    /// resistance unless it is smoothed. It is zero in the fixed unknowns. Collective.
    double linearize(const Vector &x, Vector &gradient) const;

    /// The secant stiffness c |z| of the cubic term in unknown i, whose force is c |z| z.
    double cubic_secant(const unsigned int i, const double z) const
    {
      return cubic.size() > 0 ? cubic.local_element(i) * std::abs(z) : 0;
    }

    /// The second derivative of the dissipation in each unknown, away from the kinks and
    /// without the cubic term. For a group of three it is the derivative along z: see
    /// add_turning() for the other directions.
    Vector curvature(const Vector &x) const;

    /// In a group of three, a resisting force R has the curvature R / |z| normal to z.
    /// Appends that to `nodes` as a block for each sliding group, less the part that
    /// curvature() already holds.
    void add_turning(const Vector &x, NodeStiffness &nodes) const;

    /// Flags the unknowns that are fixed, or that stick in their kink at x.
    Mask held(const Vector &x) const;

    /// The resistance of the group that starts at i, at the given distance |z| from the
    /// anchor. It is w |z| plus any hardening, with two derivatives.
    Resistance resistance(unsigned int i, double distance) const;

    /// Whether unknown i is free, and has both hardening and an exact kink. Such unknowns
    /// are treated by with_secants().
    bool hardens(const unsigned int i) const
    {
      return hardening && smoothing == 0 && fixed[i] == 0 && hardening->acts_on(i);
    }

    /// The largest diagonal entry, in magnitude, of the Hessian of f in the group that
    /// starts at i.
    double stiffness(const unsigned int i) const
    {
      return groups.stiffness(smooth->hessian().diagonal(), i);
    }

    /// The curvature force / r that the resistance of group i has normal to z, at the
    /// distance r = |z|. It is capped at a multiple of stiffness(i), since it grows
    /// without bound as r tends to zero.
    double turning_stiffness(unsigned int i, double force, double r) const;

    /// The force that the group at i must exceed to leave its kink. It is the weight w,
    /// or zero if smoothing has removed the kink.
    double threshold(const unsigned int i) const
    {
      AssertIndexRange(i, fixed.size());
      return smoothing > 0 ? 0 : weights.local_element(i);
    }

    /// The entry i of z = x − anchor.
    double offset(const Vector &x, const unsigned int i) const
    {
      return x.local_element(i) - anchor.local_element(i);
    }

    /// The entries of z = x − anchor in the group that starts at i.
    Triple offsets(const Vector &x, const unsigned int i) const
    {
      return plus_multiple(groups.at(x, i), -1, groups.at(anchor, i));
    }

    /// |z|, or with smoothing sqrt(δ² + z²) − δ.
    double distance(const double z) const
    {
      return smoothing > 0 ? std::sqrt(smoothing * smoothing + z * z) - smoothing
                           : std::abs(z);
    }

    /// The residual of the group at i without hardening, given its offset z and the
    /// gradient g of the differentiable terms. It is the subgradient of least norm:
    /// g + w z / |z| if the group slides, and the part of g that exceeds w if it sticks.
    ///
    /// The component normal to z is multiplied by max(1 − w / |k z − g|, 0), with
    /// k = stiffness(i). Next to the tip of the cone a tiny turn of z removes that
    /// component, so it counts only as far as it would move the group.
    Triple subgradient(unsigned int i, const Triple &z, const Triple &gradient) const;

    /// The residual of the optimality conditions at x, which is zero at a stationary
    /// point. `gradient` is that of linearize() plus that of the contact.
    ///
    /// A group without hardening contributes its subgradient(). One with hardening
    /// contributes stiffness(i) · (z − proximal_offset()), so that where the hardening is
    /// steep, an unbalanced force counts only as far as it would move the group.
    Vector residual(const Vector &x, Vector gradient) const;
  };
} // namespace kinkband
