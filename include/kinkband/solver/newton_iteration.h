#pragma once

#include <kinkband/solver/minimiser.h>
#include <kinkband/solver/newton_step.h>
#include <kinkband/solver/smoothing_slopes.h>

namespace kinkband
{
  /// The state of the Minimiser's Newton method: an iterate x, with the value, the
  /// gradient and the residual of the objective there.
  ///
  /// advance() builds a LocalModel at x, minimises it with find_newton_step(), and
  /// searches along the step by Armijo's rule. If the model is not convex, a multiple of
  /// Scales::metric, the shift, is added to its Hessian, as in the method of Levenberg
  /// and Marquardt. With friction, find_coupled_step() first predicts the bounds of
  /// friction at the end of the step.
  class NewtonIteration
  {
  public:
    /// Linearises the objective at `start`. If that lies outside the objective's domain,
    /// `value` is not finite. Collective.
    NewtonIteration(const Minimiser &minimiser, Objective objective, Vector start);

    /// Whether the smallest subgradient r satisfies
    ///
    ///     residual_norm(r) ≤ tolerance / flexibility · sqrt(modulus · x·Mx) + round-off,
    ///
    /// or else the Minimiser::Roughness of the options is met. The square root is the
    /// norm of the forces that a strain as large as x causes. Collective.
    bool has_converged() const { return residual <= goal || is_roughly_converged(); }

    /// The present state, as a Monitor sees it.
    Iterate iterate(const unsigned int number) const
    {
      return {number, x, value, residual / scale, has_met_concavity};
    }

    /// Goes to the next iterate. Returns false if the line search finds no descent,
    /// or if the Hessian lacks the convexity that the options need.
    bool advance();

    /// The present state as the result of the minimisation, with the given status.
    Minimum result(Minimum::Status status) const;

    Vector x;
    double value = 0;
    double residual = 0;            ///< The residual_norm() of `subgradient`.
    bool has_met_concavity = false; ///< See Minimum::has_met_concavity.

    /// The residual of the optimality conditions at x, which is zero at a stationary
    /// point. For one slip component without hardening it is the subgradient of least
    /// norm. See Objective::residual().
    Vector subgradient;

  private:
    /// Updates the friction to x, and computes the value, the derivatives, the residual
    /// and its goal there.
    void linearize();

    bool is_roughly_converged() const;
    double imbalance() const; ///< See Minimum::imbalance.

    /// Takes one Newton step with its line search, and returns false as advance() does.
    /// If the line search has shortened the step, the full step is stored in `refused`.
    bool take_step(std::optional<Vector> &refused);

    /// Tries the step `refused` from `origin` after all, at several lengths, each
    /// followed by a few Newton iterations. Moves to the first point so found that is
    /// lower than the present iterate.
    void follow_valley(const Vector &origin, const Vector &refused);

    /// The smallest shift that is worth adding to the Hessian.
    double least_shift() const;

    /// Replaces the bounds of friction, in the objective and in `linear`, by those that
    /// find_coupled_step() predicts for the end of the step. That end also becomes the
    /// model's guess. `linear` is the objective that `model` refers to. Nothing changes
    /// if there is no prediction.
    void predict_friction(LocalModel &model, Objective &linear, double tolerance);

    /// Minimises the model plus ½ shift · d·Md over the step d, and raises the shift
    /// until no negative curvature is met. If the options need convexity and the model
    /// has no guess, it returns the negative curvature instead.
    NewtonStep
    find_convex_step(const LocalModel &model, double tolerance, double forcing);

    /// The multiple of the step that the line search accepts, or zero.
    double find_length(const LocalModel &model, const NewtonStep &step);

    const Minimiser &minimiser;
    const Scales &scales;

    /// A copy of the objective, whose friction follows the iterates. The normal forces in
    /// its contact grips are those that the last model has predicted. They are more
    /// reliable than the penalty stiffness times the gaps of an unconverged iterate.
    Objective objective;

    SmoothingSlopes slopes;
    Vector gradient;       ///< See Objective::linearize().
    double scale = 0;      ///< The norm of the forces that a strain as large as x causes.
    double goal = 0;       ///< The residual at which the iteration has converged.
    double rough_goal = 0; ///< The residual that a rough solution must reach.
    double previous_residual = 0;
    double shift = 0; ///< The multiple of Scales::metric that is added to the Hessian.
  };
} // namespace kinkband
