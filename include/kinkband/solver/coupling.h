#pragma once

#include <kinkband/algebra/linear_solver.h>
#include <kinkband/solver/contact_active_set.h>
#include <kinkband/solver/objective.h>

namespace kinkband
{
  /// The unsymmetric part s ⊗ ∂w/∂x of the Jacobian of a problem with friction, as an
  /// operator for LinearSolver. A change of x changes the weights w (see
  /// Objective::weights_at) and the bounds of friction at obstacles, and so the resisting
  /// force on everything that slides in a direction s.
  ///
  /// The object refers to all arguments of its constructor.
  class Coupling
  {
  public:
    /// The objective's weights must be those at x, as after Objective::frozen_at(x).
    /// `modes` is null if there is no contact.
    Coupling(const Objective &objective,
             const Vector &x,
             const Scales &scales,
             const ContactActiveSet *modes);

    /// The derivative (∂w/∂x) · direction, by a forward difference. See
    /// Objective::weights_at for `wanted`. Collective.
    Vector weight_change(const Vector &direction, const Mask *wanted = nullptr) const;

    /// Adds the product of this operator with `direction` to `result`. Collective.
    void operator()(Vector &result, const Vector &direction) const;

    /// The entry i of s, which is the derivative of |z| with respect to that unknown, or
    /// zero where the group sticks. The constructor takes it from x.
    double slope(const unsigned int i) const { return slopes[i]; }

    /// Overwrites the entry i of s, when the active set method has changed a side.
    void set_slope(unsigned int i, double slope);

  private:
    std::vector<double> slopes;
    Mask is_sliding; ///< Flags the unknowns whose slope is not zero.
    const Objective &objective;
    const Vector &x;
    const Scales &scales;
    const ContactActiveSet *modes; ///< Null without contact.
  };
} // namespace kinkband
