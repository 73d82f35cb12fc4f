#pragma once

#include <kinkband/algebra/linear_solver.h>
#include <kinkband/solver/objective.h>

namespace kinkband
{
  /// The fraction of its initial residual that an inner solve may leave, while the outer
  /// iteration is still changing its equations and more accuracy would be wasted.
  constexpr double loose_accuracy = 0.1;

  /// The number of passes in which the active set method usually finds the right sides. A
  /// pass is one linear solve and one correction of the sides.
  constexpr unsigned int passes_per_round = 4;

  /// The model of an objective near x that one Newton step minimises. For a step d, it is
  ///
  ///     gradient·d + ½ d·(H + diag(addition)) d + Σ w |z + d| + contact(x + d),
  ///
  /// where H is the Hessian of the smooth function. So the differentiable terms are
  /// replaced by a quadratic, while the kinks are kept exactly. `objective` comes from
  /// with_secants().
  struct LocalModel
  {
    const Objective &objective;
    const Vector &x;
    const Vector &gradient;

    /// The diagonal that is added to H: the curvature of the dissipation, and any shift.
    Vector addition;

    /// The point at which the step is expected to end, if find_coupled_step() has
    /// predicted one.
    std::optional<Vector> guess{};
  };

  /// The result of find_newton_step().
  struct NewtonStep
  {
    /// The point at which the model is least. Unknowns that stick in their kink equal the
    /// anchor exactly.
    Vector target;

    /// The change of the model from x to `target` without its quadratic term. It is
    /// negative, and the line search takes it for the slope.
    double slope = 0;

    /// Set if the model has proved not to be convex, and `target` is then empty. It is
    /// the Rayleigh quotient d·Ad / d·Md ≤ 0 of the model's matrix A in some direction d.
    std::optional<double> negative_curvature;
  };

  /// Minimises the model by the primal-dual active set method of ActiveSet. It stops when
  /// the model's residual is about as small as the absolute `tolerance`, or when a pass
  /// changes the model's value by less than the fraction `forcing` of the decrease so
  /// far. Collective.
  NewtonStep find_newton_step(const LocalModel &model,
                              LinearSolver &solver,
                              double tolerance,
                              double forcing);
} // namespace kinkband
