#include <kinkband/solver/active_set.h>
#include <kinkband/solver/coupling.h>
#include <kinkband/solver/feedback.h>

namespace kinkband
{
  namespace
  {
    /// An unfinished solve still predicts better than none.
    constexpr unsigned int max_coupled_iterations = 25;
    constexpr unsigned int max_coupled_passes = 4;

    /// Further out, the linearization says nothing about the weights.
    constexpr double largest_anticipated_strain = 0.05;
    constexpr unsigned int skips_after_failure = 3;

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
    drift += sum_over(x, [&](const unsigned int i) {
      return (weights.local_element(i) - objective.weights.local_element(i)) *
             objective.distance(objective.offset(x, i));
    });
    objective.weights.swap(weights);
  }

  void Feedback::impose(Contact contact, const Vector &x)
  {
    drift += contact.friction_work(x) - objective.contact->friction_work(x);
    objective.contact->grips = std::move(contact.grips);
  }

  void Feedback::measure(const Vector &x)
  {
    if (objective.weights_at)
      impose(objective.weights_at(x), x);
    if (objective.contact) {
      Contact contact = *objective.contact;
      contact.take_hold(x);
      impose(std::move(contact), x);
    }
  }

  Objective Feedback::truth(const Vector &x) const
  {
    Objective frozen = objective;
    if (frozen.contact)
      frozen.contact->freeze(x);
    return frozen;
  }

  void Feedback::follow(const Objective &linear,
                        const Vector &target,
                        const double share,
                        const Vector &x)
  {
    if (!objective.contact)
      return;
    Contact contact = *objective.contact;
    const std::vector<double> forces = linear.contact->pose(target).forces;
    for (std::size_t k = 0; k < forces.size(); ++k)
      contact.grips[k].force +=
          std::min(share, 1.) * (forces[k] - contact.grips[k].force);
    impose(std::move(contact), x);
  }

  std::optional<Vector> Feedback::anticipate(const LocalModel &model,
                                             Objective &linear,
                                             Vector &gradient,
                                             LinearSolver &solver,
                                             const double tolerance)
  {
    if (!objective.has_feedback() || (n_skipped > 0 && n_skipped-- > 0))
      return std::nullopt;
    const Vector &x = model.x;
    const bool is_smooth = objective.smoothing > 0;
    const Vector diagonal =
        positive_diagonal(objective.smooth->hessian(), solver.setting.metric);
    const Vector thresholds = linear.weights;
    ActiveSet set(model, diagonal);
    Coupling coupling(objective, x, solver.setting, set.modes ? &*set.modes : nullptr);
    set.relax();
    set.update_sides();

    bool is_stable = true;
    for (unsigned int pass = 0; pass < max_coupled_passes && is_stable; ++pass) {
      for (unsigned int i = 0; i < coupling.slopes.size() && !is_smooth; ++i)
        coupling.slopes[i] = set.side(i);
      Vector rhs = set.reduced_rhs(true);
      for (unsigned int i = 0; i < coupling.slopes.size() && is_smooth; ++i)
        rhs.local_element(i) -= coupling.slopes[i] * (linear.weights.local_element(i) -
                                                      thresholds.local_element(i));
      const auto result = solver.solve(set.reduced_matrix(true), coupling, std::move(rhs),
                                       tolerance, max_coupled_iterations);
      is_stable = !result.is_unstable;
      set.move(result.solution);

      linear.weights =
          moved(thresholds, 1, coupling.weight_change(moved(set.target, -1, x)));
      for (double &threshold : linear.weights)
        threshold = std::max(threshold, 0.);
      if (set.modes) {
        const std::vector<double> forces = set.modes->pressures(set.target);
        for (std::size_t k = 0; k < forces.size(); ++k)
          linear.contact->grips[k].force = forces[k];
      }
      if (!set.update_sides())
        break;
    }

    if (!is_stable || !(solver.setting.largest_strain(moved(set.target, -1, x)) <
                        largest_anticipated_strain)) {
      n_skipped = skips_after_failure;
      linear.weights = thresholds;
      if (linear.contact)
        linear.contact->grips = objective.contact->grips;
      return std::nullopt;
    }
    impose(moved(objective.weights, 1, moved(linear.weights, -1, thresholds)), x);
    if (linear.contact)
      impose(*linear.contact, x);
    if (is_smooth)
      objective.linearize(x, gradient);
    return set.target;
  }

  bool Feedback::has_circled(const Vector &x, const double value) const
  {
    const auto rise_at = [&](const Vector &point) {
      const Objective &first = window->first_objective;
      return objective.penalty(point) - first.penalty(point) +
             (first.contact ? objective.contact->friction_work(point) -
                                  first.contact->friction_work(point)
                            : 0);
    };
    const double descents = window->first_value - value;
    const double net_descent = descents - (drift - window->first_drift) +
                               (rise_at(window->first_x) + rise_at(x)) / 2;
    return window->best_residual > least_gain_of_residual * earlier_residual &&
           !(descents > 0 && net_descent > least_net_descent * descents);
  }

  bool Feedback::break_circle(Vector &x, const double value, const double residual)
  {
    if (!objective.has_feedback())
      return false;
    if (window && residual < window->best_residual) {
      window->best = x;
      window->best_residual = residual;
    }
    if (window && ++window->length < window_length)
      return false;

    if (window && has_circled(x, value)) {
      x = window->best;
      if (objective.weights_at)
        objective.weights = objective.weights_at(x);
      objective.move_anchor(x);
      drift = objective.value(x) - value;
      earlier_residual = std::numeric_limits<double>::infinity();
      // Past a limit point, anticipation keeps returning to it. Plain descents get away.
      n_skipped = window_length * n_circles++;
      window.reset();
      return true;
    }
    if (window)
      earlier_residual = std::min(earlier_residual, window->best_residual);
    window = {objective, x, drift, value, x, std::numeric_limits<double>::infinity()};
    return false;
  }

} // namespace kinkband
