#include <kinkband/solver/active_set.h>

namespace kinkband
{
  namespace
  {
    /// The limit on the passes of the active set method. After this many, a new
    /// linearisation gains more than another pass.
    constexpr unsigned int max_passes = 30;

    /// The model's residual may exceed the tolerance by this factor, because the residual
    /// that conjugate gradients update by their recurrence drifts from the true one.
    constexpr double residual_slack = 1.5;

    /// Below this forcing term, Newton's method is so near its solution that the sides
    /// rarely change. The first pass is then solved to the full tolerance at once.
    constexpr double settled_forcing = 1e-3;
  } // namespace

  // An ordinary pass takes the full step and then guesses all sides anew, which settles
  // thousands of unknowns in a few passes. But near a bifurcation such steps swing to and
  // fro along the soft mode, across many kinks. A pass that does not improve on the best
  // point so far is a setback. After every passes_per_round − 1 setbacks, the method
  // returns to the best point for a round of passes that only descend: see
  // ActiveSet::descend().
  NewtonStep find_newton_step(const LocalModel &model,
                              LinearSolver &solver,
                              const double tolerance,
                              const double forcing)
  {
    const Objective &objective = model.objective;
    const Vector diagonal =
        positive_diagonal(objective.smooth->hessian(), solver.scales.metric);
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
        // The target is lower, but the model first rises on the way there, so that no
        // line search could follow the step. The curvature along the step must be
        // negative, and is reported.
        const Vector step = plus_multiple(set.target, -1, model.x);
        return {Vector(), 0, 2 * (change - slope) / solver.scales.product(step, step)};
      }
      // A pass that hardly changes the model's value ends the iteration. The last few
      // sides matter only when Newton's method is about to converge, and `forcing` is
      // small then.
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

    // No pass has lowered the model. If the guess is a stationary point and yet higher
    // than x, the model has negative curvature between the two.
    if (model.guess) {
      set.restart(*model.guess);
      const Vector step = plus_multiple(set.target, -1, model.x);
      if (const double rise = set.change().first;
          rise > 0 && forcing * set.residual() < loose_accuracy * tolerance)
        return {Vector(), 0, -2 * rise / solver.scales.product(step, step)};
    }

    // As a last resort, take a proximal gradient step from x.
    set.restart(model.x);
    set.take_proximal_step();
    return {set.target, set.change().second, std::nullopt};
  }
} // namespace kinkband
