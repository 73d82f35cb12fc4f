#include <kinkband/solver/active_set.h>
#include <kinkband/solver/coupling.h>
#include <kinkband/solver/feedback.h>

namespace kinkband
{
  namespace
  {
    /// An unfinished solve still predicts better than none.
    constexpr unsigned int max_coupled_iterations = 25;
    constexpr unsigned int max_coupled_passes = 3;

    /// Further out, the linearization says nothing about the weights.
    constexpr double largest_anticipated_strain = 0.05;
    constexpr unsigned int skips_after_failure = 1;

    /// Long enough for a whole circle, and for a converging iteration to show its rate.
    constexpr unsigned int window_length = 8;
    constexpr double least_gain_of_residual = 0.3;

    /// The share of a window's descents that a straight way between its ends must have
    /// too.
    constexpr double least_net_descent = 0.5;
  } // namespace

  Feedback::Feedback(Objective &objective)
      : objective(objective)
  {
  }

  void Feedback::impose(Vector weights, const Vector &x)
  {
    drift += moved(weights, -1, objective.weights) * distances(x);
    objective.weights.swap(weights);
  }

  void Feedback::measure(const Vector &x)
  {
    if (objective.weights_at)
      impose(objective.weights_at(x), x);
  }

  std::optional<Vector> Feedback::anticipate(const LocalModel &model,
                                             Objective &linear,
                                             Vector &gradient,
                                             LinearSolver &solver,
                                             const double tolerance)
  {
    if (!objective.weights_at || (n_skipped > 0 && n_skipped-- > 0))
      return std::nullopt;
    const Vector &x = model.x;
    const bool is_smooth = objective.smoothing > 0;
    const Vector diagonal =
        positive_diagonal(objective.smooth.hessian(), solver.setting.metric);
    const Vector thresholds = linear.weights;
    WeightCoupling coupling(objective, x, solver.setting);
    ActiveSet set(model, diagonal);
    set.update_sides();

    for (unsigned int pass = 0; pass < (is_smooth ? 1 : max_coupled_passes); ++pass) {
      for (unsigned int i = 0; i < coupling.slopes.size() && !is_smooth; ++i)
        coupling.slopes[i] = set.side(i);
      auto [converged, correction, is_unstable] =
          solver.solve(set.reduced_matrix(), coupling, set.reduced_rhs(), tolerance,
                       max_coupled_iterations);
      set.move(correction);
      const Vector step = moved(set.target, -1, x);
      if (is_unstable ||
          !(solver.setting.largest_strain(step) < largest_anticipated_strain)) {
        n_skipped = skips_after_failure;
        linear.weights = thresholds;
        return std::nullopt;
      }
      linear.weights = moved(thresholds, 1, coupling.weight_change(step));
      for (double &threshold : linear.weights)
        threshold = std::max(threshold, 0.);
      if (!set.update_sides())
        break;
    }

    impose(moved(objective.weights, 1, moved(linear.weights, -1, thresholds)), x);
    if (is_smooth)
      objective.linearize(x, gradient);
    return set.target;
  }

  Vector Feedback::distances(const Vector &x) const
  {
    Vector result = moved(x, -1, objective.anchor);
    for (double &entry : result)
      entry = objective.distance(entry);
    return result;
  }

  bool Feedback::has_circled(const Vector &x, const double value) const
  {
    const double descents = window->first_value - value;
    const double straight_drift = moved(objective.weights, -1, window->first_weights) *
                                  moved(distances(x), 1, window->first_distances) / 2;
    const double net_descent = descents - (drift - window->first_drift) + straight_drift;
    return window->best_residual > least_gain_of_residual * earlier_residual &&
           !(descents > 0 && net_descent > least_net_descent * descents);
  }

  bool Feedback::break_circle(Vector &x, const double value, const double residual)
  {
    if (!objective.weights_at)
      return false;
    if (window && residual < window->best_residual) {
      window->best = x;
      window->best_residual = residual;
    }
    if (window && ++window->length < window_length)
      return false;

    if (window && has_circled(x, value)) {
      x = window->best;
      objective.weights = objective.weights_at(x);
      objective.move_anchor(x);
      drift = objective.value(x) - value;
      earlier_residual = std::numeric_limits<double>::infinity();
      window.reset();
      return true;
    }
    if (window)
      earlier_residual = std::min(earlier_residual, window->best_residual);
    window = {objective.weights,
              distances(x),
              drift,
              value,
              x,
              std::numeric_limits<double>::infinity()};
    return false;
  }

} // namespace kinkband
