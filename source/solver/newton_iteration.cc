#include <kinkband/base/precision.h>
#include <kinkband/solver/coupled_step.h>
#include <kinkband/solver/line_search.h>
#include <kinkband/solver/newton_iteration.h>
#include <kinkband/solver/secants.h>
#include <kinkband/solver/strain_scales.h>

namespace kinkband
{
  namespace
  {
    /// The round-off in an assembled residual, relative to the forces of a strain of one.
    constexpr double stress_round_off = 1e-13;

    /// A Newton step is computed only to a relative accuracy, the forcing term of
    /// Eisenstat and Walker. That is this multiple of the relative residual, since the
    /// relative error of the linearisation is proportional to the residual too.
    constexpr double forcing_per_residual = 30;

    /// A rough solution must have reduced the residual to rough_reduction times that at
    /// the start, and to rough_contraction times that of the previous iterate. A residual
    /// that is small but falls slowly may belong to a body that is creeping past a limit
    /// point.
    constexpr double rough_reduction = 0.03;
    constexpr double rough_contraction = 0.25;

    /// The iterations that follow_valley() spends on each length of a step.
    constexpr unsigned int detour_iterations = 4;

    /// The smallest shift for a body with a flexibility of 1, as a fraction of
    /// Scales::modulus. It lies above the round-off in a Rayleigh quotient.
    constexpr double least_stocky_shift = 1e-6;

    /// After a step that the line search has accepted in full, the shift is divided by
    /// this factor. A shift that has come near least_shift() is dropped.
    constexpr double shift_decay = 4;

    /// The terms of the objective's value that contain the bounds of friction: the
    /// dissipation, and the work of friction at the obstacles.
    double resistance_work(const Objective &objective, const Vector &x)
    {
      return objective.dissipation(x) +
             (objective.contact ? objective.contact->friction_work(x) : 0);
    }
  } // namespace

  NewtonIteration::NewtonIteration(const Minimiser &minimiser,
                                   Objective start_objective,
                                   Vector start)
      : x(std::move(start))
      , minimiser(minimiser)
      , scales(minimiser.solver.scales)
      , objective(std::move(start_objective))
      , slopes(objective, x)
  {
    linearize();
    rough_goal =
        std::min(rough_reduction * residual, minimiser.options.rough.tolerance * scale);
  }

  double NewtonIteration::least_shift() const
  {
    return least_stocky_shift * scales.modulus / minimiser.options.flexibility;
  }

  bool NewtonIteration::is_roughly_converged() const
  {
    return residual <= std::min(rough_goal, rough_contraction * previous_residual) &&
           imbalance() <= minimiser.options.rough.imbalance;
  }

  double NewtonIteration::imbalance() const
  {
    return sum_over(x, [&](const unsigned int i) {
      return std::abs(subgradient.local_element(i)) * scales.units.local_element(i);
    });
  }

  void NewtonIteration::linearize()
  {
    if (objective.weights_at)
      objective.weights = objective.weights_at(x, nullptr);
    if (objective.contact)
      objective.contact->take_hold(x);
    residual = value = objective.linearize(x, gradient);
    if (!std::isfinite(value))
      return;

    const Vector diagonal = positive_diagonal(objective.smooth->hessian(), scales.metric);
    const double size = std::sqrt(sum_over(x, [&](const unsigned int i) {
      return diagonal.local_element(i) * x.local_element(i) * x.local_element(i);
    }));
    // The second term keeps the scale positive for a body at rest, where x is zero.
    scale = std::sqrt(scales.modulus * scales.product(x, x) +
                      stress_round_off * scales.energy);
    // At the same residual, a softer body is further from its solution, so the tolerance
    // is divided by the flexibility. The other terms are the round-off in the assembly
    // and the forces of the round-off in x, below which no residual can fall.
    goal = minimiser.options.tolerance / minimiser.options.flexibility * scale +
           stress_round_off * std::sqrt(scales.energy) + round_off * size;

    Vector forces = gradient;
    if (std::optional<Contact> contact = objective.contact) {
      contact->freeze(x);
      contact->add_gradient(x, forces);
      goal += contact->noise(x, diagonal);
    }
    subgradient = objective.residual(x, std::move(forces));
    residual = residual_norm(subgradient, diagonal);
  }

  Minimum NewtonIteration::result(const Minimum::Status status) const
  {
    Minimum minimum{
        status,         x, objective, value, has_met_concavity, residual / scale,
        residual > goal};
    if (minimum)
      minimum.imbalance = imbalance();
    if (minimum.objective.contact && std::isfinite(value)) {
      minimum.objective.contact->freeze(x);
      minimum.value +=
          resistance_work(minimum.objective, x) - resistance_work(objective, x);
    }
    return minimum;
  }

  bool NewtonIteration::advance()
  {
    previous_residual = residual;
    std::optional<Vector> refused;
    if (minimiser.options.flexibility == 1)
      return take_step(refused);

    const Vector origin = x;
    if (!take_step(refused))
      return false;
    if (refused)
      follow_valley(origin, *refused);
    return true;
  }

  // A straight step that turns a slender body by the angle θ also stretches it by θ²/2.
  // That costs far more energy than the turn gains, so the line search allows only tiny
  // steps. But the next iterations would remove the stretch, so the energy is allowed to
  // rise for a few of them. This is the watchdog technique of Chamberlain et al., Math.
  // Program. Study 16, 1982.
  void NewtonIteration::follow_valley(const Vector &origin, const Vector &refused)
  {
    const double taken = scales.largest_strain(plus_multiple(x, -1, origin));
    const double whole = scales.largest_strain(refused);
    for (double size = std::min(whole, 2 * band_strain); size > 1.5 * taken; size /= 4) {
      NewtonIteration detour(minimiser, objective,
                             plus_multiple(origin, size / whole, refused));
      for (unsigned int n = 0; std::isfinite(detour.value); ++n) {
        if (detour.value < value) {
          x = detour.x;
          objective = detour.objective;
          return linearize();
        }
        std::optional<Vector> ignored;
        if (n == detour_iterations || detour.residual <= detour.goal ||
            !detour.take_step(ignored))
          break;
        ++minimiser.solver.effort.newton_iterations;
      }
    }
    linearize(); // The detours have overwritten the Hessian at x.
  }

  bool NewtonIteration::take_step(std::optional<Vector> &refused)
  {
    const double forcing =
        std::min(loose_accuracy, forcing_per_residual * residual / scale) /
        minimiser.options.flexibility;
    const double tolerance =
        std::max({forcing * residual, goal / 2,
                  std::min(rough_goal / 2, loose_accuracy * residual)});
    Objective linear = with_secants(objective, x, gradient);
    LocalModel model{linear, x, gradient, slopes.curvature(linear, x)};
    if (objective.has_friction())
      predict_friction(model, linear, tolerance);

    const NewtonStep step = find_convex_step(model, tolerance, forcing);
    has_met_concavity |= step.negative_curvature.has_value();
    const double length = step.negative_curvature ? 0 : find_length(model, step);
    if (length == 0)
      return false;

    const Vector direction = plus_multiple(step.target, -1, x);
    if (length < 1)
      refused = direction;
    slopes.follow(x, direction);
    x = length == 1 ? step.target : plus_multiple(x, length, direction);
    if (objective.contact) {
      const std::vector<double> forces = linear.contact->pose(step.target).forces;
      for (std::size_t k = 0; k < forces.size(); ++k) {
        double &force = objective.contact->grips[k].force;
        force += std::min(length, 1.) * (forces[k] - force);
      }
    }
    if (length >= 1)
      shift = shift > shift_decay * shift_decay * least_shift()
                  ? shift / (shift_decay * length)
                  : 0;
    linearize();
    return true;
  }

  void NewtonIteration::predict_friction(LocalModel &model,
                                         Objective &linear,
                                         const double tolerance)
  {
    // Each further pass costs a factorisation, which is not worth while for a rough
    // solution.
    const unsigned int n_passes =
        minimiser.options.rough.tolerance > 0 ? 1 : passes_per_round;
    auto coupled =
        find_coupled_step(objective, model, minimiser.solver, tolerance, n_passes);
    if (!coupled)
      return;
    value -= resistance_work(objective, x);
    objective.weights += plus_multiple(coupled->objective.weights, -1, linear.weights);
    if (objective.contact)
      objective.contact->grips = coupled->objective.contact->grips;
    value += resistance_work(objective, x);
    linear = std::move(coupled->objective);
    if (objective.smoothing > 0)
      objective.linearize(x, gradient);
    model.guess = std::move(coupled->target);
  }

  // If the model has a guess g, the added term is ½ shift |x + d − g|² in the norm of M.
  // Centred on g, the shift does not move the solution that the coupled equations have
  // predicted.
  NewtonStep NewtonIteration::find_convex_step(const LocalModel &model,
                                               const double tolerance,
                                               const double forcing)
  {
    Vector pull = model.guess ? plus_multiple(x, -1, *model.guess) : zero_like(x);
    pull.scale(scales.metric);
    for (;;) {
      const Vector pulled = plus_multiple(gradient, shift, pull);
      const LocalModel shifted{model.objective, x, pulled,
                               plus_multiple(model.addition, shift, scales.metric),
                               model.guess};
      NewtonStep step = find_newton_step(shifted, minimiser.solver, tolerance, forcing);
      if (!step.negative_curvature || (minimiser.options.needs_convexity && !model.guess))
        return step;
      // The unshifted model has the curvature negative_curvature − shift in some
      // direction. The new shift is twice what cancels that.
      shift = std::max(2 * (shift - *step.negative_curvature), least_shift());
    }
  }

  double NewtonIteration::find_length(const LocalModel &model, const NewtonStep &step)
  {
    const Vector direction = plus_multiple(step.target, -1, x);
    const auto value_at = [&](const double length) {
      // Without a shift the full step is usually accepted. Its derivatives are therefore
      // computed along with its value, and the next iteration reuses them.
      if (length == 1 && shift == 0)
        return objective.linearize(step.target, gradient);
      const Vector point =
          length == 1 ? step.target : plus_multiple(x, length, direction);
      // With a guess, the search includes the change of the shift's term: see
      // find_convex_step().
      const double pull =
          model.guess && shift > 0
              ? shift * length *
                    scales.product(direction,
                                   plus_multiple(plus_multiple(x, length / 2, direction),
                                                 -1, *model.guess))
              : 0;
      return objective.value(point) + pull;
    };

    // A guess exists only if the coupled equations have shown no negative eigenvalue. The
    // change of friction then outweighs the negative curvature that needed the shift, so
    // that does not count as an instability.
    const bool is_concave = shift > 0 && !model.guess;
    has_met_concavity |= is_concave;
    const bool falls_short = is_concave && -step.slope > minimiser.least_gain(value);
    return search_line(value_at, value + minimiser.resolution(value), step.slope,
                       falls_short ? Lengthening::while_descending : Lengthening::never);
  }
} // namespace kinkband
