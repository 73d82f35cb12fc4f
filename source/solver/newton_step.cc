#include <kinkband/solver/active_set.h>

namespace kinkband
{
  namespace
  {
    /// After this many, a new linearization gains more than another pass.
    constexpr unsigned int max_passes = 30;
    /// The recurrence of conjugate gradients may drift this far from the true residual.
    constexpr double residual_slack = 1.5;

    /// Below this forcing, Newton's method is so far along that they mostly stay.
    constexpr double settled_forcing = 1e-3;
  } // namespace

  // Full steps with a new guess of all sides settle thousands of unknowns in a few
  // passes. But near a bifurcation they swing along the soft mode, across many kinks.
  // A round in which all passes but one are setbacks is therefore followed by a round
  // that only descends, and holds what stops it.
  NewtonStep find_newton_step(const LocalModel &model,
                              LinearSolver &solver,
                              const double tolerance,
                              const double forcing)
  {
    const Objective &objective = model.objective;
    const Vector diagonal =
        positive_diagonal(objective.smooth->hessian(), solver.setting.metric);
    ActiveSet set(model, diagonal);
    if (model.guess)
      set.restart(*model.guess);
    set.relax();
    NewtonStep best{model.x, 0, std::nullopt};
    double best_change = 0;
    unsigned int setbacks = 0;
    unsigned int descending_passes = 0;
    bool is_stopped = false;

    for (unsigned int pass = 0; pass < max_passes; ++pass) {
      const bool is_unsettled =
          pass == 0 ? forcing > settled_forcing
                    : std::exchange(is_stopped, false) || set.update_sides();
      const HessianOperator matrix = set.reduced_matrix();
      Vector rhs = set.reduced_rhs();
      clear_entries(rhs, matrix.fixed);

      const double loose =
          is_unsettled ? loose_accuracy * residual_norm(rhs, diagonal) : 0;
      const auto correction =
          solver.solve(matrix, std::move(rhs), std::max(tolerance, loose));
      if (correction.descent)
        return {Vector(), 0, correction.curvature};
      const bool is_descending = descending_passes > 0;
      if (is_descending) {
        --descending_passes;
        is_stopped = set.descend(correction.solution);
      } else
        set.move(correction.solution);

      const auto [change, slope] = set.change();
      if (change < best_change && slope >= 0) {
        // The way there rises first, so that no line search could follow it.
        const Vector step = moved(set.target, -1, model.x);
        return {Vector(), 0, 2 * (change - slope) / solver.setting.product(step, step)};
      }
      // The last few sides matter only once Newton's method is about to converge.
      const bool has_stalled =
          !is_descending && std::abs(change - best_change) < -forcing * best_change;
      if (change < best_change) {
        best_change = change;
        best.target = set.target;
        best.slope = slope;
      } else if (descending_passes == 0 && ++setbacks % (passes_per_round - 1) == 0) {
        set.restart(best.target);
        descending_passes = passes_per_round;
      }
      if (!correction.converged || has_stalled ||
          set.residual() <= residual_slack * tolerance)
        break;
    }
    if (best_change < 0)
      return best;

    // If the guess is stationary and yet higher, the model is not convex on the way
    // there.
    if (model.guess) {
      set.restart(*model.guess);
      const Vector step = moved(set.target, -1, model.x);
      if (const double rise = set.change().first;
          rise > 0 && forcing * set.residual() < loose_accuracy * tolerance)
        return {Vector(), 0, -2 * rise / solver.setting.product(step, step)};
    }

    set.restart(model.x);
    set.take_proximal_step();
    return {set.target, set.change().second, std::nullopt};
  }
} // namespace kinkband
