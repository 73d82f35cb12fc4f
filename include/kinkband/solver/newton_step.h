#pragma once

#include <kinkband/algebra/linear_solver.h>
#include <kinkband/solver/objective.h>

namespace kinkband
{
  /// The share of its residual that a solve may leave while its equations still change.
  constexpr double loose_accuracy = 0.1;

  /// So many passes of the active set method mostly settle the sides.
  constexpr unsigned int passes_per_round = 4;

  /// The objective near x, with its smooth terms replaced by a quadratic.
  struct LocalModel
  {
    const Objective &objective;
    const Vector &x;
    const Vector &gradient;
    /// Added to the diagonal of the smooth function's Hessian.
    Vector addition;

    /// Where the step is expected to end, if that is known.
    std::optional<Vector> guess{};
  };

  struct NewtonStep
  {
    /// Where the model is least. Unknowns that end in a kink equal the anchor exactly.
    Vector target;
    /// The change of the model's terms of first order, which is negative.
    double slope = 0;
    /// Set instead, where the model is not convex: a Rayleigh quotient that shows it.
    std::optional<double> negative_curvature;
  };

  /// Minimises the model by a primal-dual active set method, until its residual is at
  /// most `tolerance`, or a pass changes the gain by less than the share `forcing`.
  NewtonStep find_newton_step(const LocalModel &model,
                              LinearSolver &solver,
                              double tolerance,
                              double forcing);
} // namespace kinkband
