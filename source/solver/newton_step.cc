#include <kinkband/solver/active_set.h>

namespace kinkband
{
  namespace
  {
    constexpr unsigned int max_passes = 30;
    constexpr unsigned int max_setbacks = 3;
  } // namespace

  // Full steps with a new guess of all sides settle thousands of unknowns in a few
  // passes. But near a bifurcation they swing along the soft mode, across many kinks.
  // After a few setbacks the passes therefore only descend, and hold what stops them.
  NewtonStep
  find_newton_step(const LocalModel &model, LinearSolver &solver, const double tolerance)
  {
    const Objective &objective = model.objective;
    const Vector diagonal =
        positive_diagonal(objective.smooth.hessian(), solver.setting.metric);
    ActiveSet set(model, diagonal);
    NewtonStep best{model.x, 0, std::nullopt};
    double best_change = 0;
    unsigned int setbacks = 0;
    bool is_stopped = false;

    for (unsigned int pass = 0; pass < max_passes; ++pass) {
      const bool sides_changed = is_stopped || set.update_sides();
      const HessianOperator matrix = set.reduced_matrix();
      Vector rhs = set.reduced_rhs();
      clear_entries(rhs, matrix.fixed);
      // Accuracy is wasted while the sides may still change.
      const double loose =
          sides_changed || pass == 0 ? 0.1 * residual_norm(rhs, diagonal) : 0;
      const auto correction =
          solver.solve(matrix, std::move(rhs), std::max(tolerance, loose));
      if (correction.descent)
        return {Vector(), 0, correction.curvature};
      if (setbacks < max_setbacks)
        set.move(correction.solution);
      else
        is_stopped = set.descend(correction.solution);

      const double residual =
          residual_norm(objective.residual(set.target, set.gradient), diagonal);
      if (const double change = set.change(1); change < best_change) {
        best_change = change;
        best.target = set.target;
        best.slope = set.change(0);
      } else if (++setbacks == max_setbacks)
        set.restart(best.target);
      if (!correction.converged || residual <= 1.5 * tolerance)
        break;
    }
    if (best_change < 0)
      return best;

    set.restart(model.x);
    set.take_proximal_step();
    return {set.target, set.change(0), std::nullopt};
  }
} // namespace kinkband
