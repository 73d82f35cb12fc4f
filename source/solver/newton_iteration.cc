#include <kinkband/base/precision.h>
#include <kinkband/solver/coupled_step.h>
#include <kinkband/solver/line_search.h>
#include <kinkband/solver/newton_iteration.h>
#include <kinkband/solver/secants.h>

namespace kinkband
{
  namespace
  {
    /// What assembling a residual loses, relative to the forces of a strain of one.
    constexpr double stress_round_off = 1e-13;

    /// Eisenstat and Walker's forcing term is this multiple of the relative residual, as
    /// the error of the linearization is.
    constexpr double forcing_per_residual = 30;

    /// See Minimiser::Options::coarse_tolerance.
    constexpr double coarse_reduction = 0.03;

    /// In units of the modulus: above the noise of a Rayleigh quotient.
    constexpr double least_shift = 1e-6;

    /// A full step divides the shift by this.
    constexpr double shift_decay = 4;

    /// Friction's part of the value, and all that shares its weights.
    double resistance_work(const Objective &objective, const Vector &x)
    {
      return objective.penalty(x) +
             (objective.contact ? objective.contact->friction_work(x) : 0);
    }
  } // namespace

  NewtonIteration::NewtonIteration(const Minimiser &minimiser,
                                   Objective start_objective,
                                   Vector start)
      : x(std::move(start))
      , minimiser(minimiser)
      , setting(minimiser.solver.setting)
      , objective(std::move(start_objective))
      , slopes(objective, x)
  {
    linearize();
    coarse_goal =
        std::min(coarse_reduction * residual, minimiser.options.coarse_tolerance * scale);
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

    const Vector diagonal =
        positive_diagonal(objective.smooth->hessian(), setting.metric);
    const double size = std::sqrt(sum_over(x, [&](const unsigned int i) {
      return diagonal.local_element(i) * x.local_element(i) * x.local_element(i);
    }));
    // The second term is for a body at rest.
    scale = std::sqrt(setting.modulus * setting.product(x, x) +
                      stress_round_off * setting.energy);
    goal = coarse_goal + minimiser.options.tolerance * scale +
           stress_round_off * std::sqrt(setting.energy) + round_off * size;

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
    Minimum minimum{status, x, objective, value, has_met_concavity, residual / scale};
    if (minimum.objective.contact && std::isfinite(value)) {
      minimum.objective.contact->freeze(x);
      minimum.value +=
          resistance_work(minimum.objective, x) - resistance_work(objective, x);
    }
    return minimum;
  }

  bool NewtonIteration::advance()
  {
    const double forcing =
        std::min(loose_accuracy, forcing_per_residual * residual / scale);
    const double tolerance =
        std::max(forcing * residual, std::max(goal, coarse_goal) / 2);
    Objective linear = with_secants(objective, x, gradient);
    LocalModel model{linear, x, gradient, slopes.curvature(linear, x)};
    if (objective.has_friction())
      predict_friction(model, linear, tolerance);

    const NewtonStep step = find_convex_step(model, tolerance, forcing);
    has_met_concavity |= step.negative_curvature.has_value();
    const double length = step.negative_curvature ? 0 : find_length(model, step);
    if (length == 0)
      return false;

    const Vector direction = moved(step.target, -1, x);
    slopes.follow(x, direction);
    x = length == 1 ? step.target : moved(x, length, direction);
    if (objective.contact) {
      const std::vector<double> forces = linear.contact->pose(step.target).forces;
      for (std::size_t k = 0; k < forces.size(); ++k) {
        double &force = objective.contact->grips[k].force;
        force += std::min(length, 1.) * (forces[k] - force);
      }
    }
    if (length >= 1)
      shift = shift > shift_decay * shift_decay * least_shift * setting.modulus
                  ? shift / (shift_decay * length)
                  : 0;
    linearize();
    return true;
  }

  void NewtonIteration::predict_friction(LocalModel &model,
                                         Objective &linear,
                                         const double tolerance)
  {
    auto coupled = find_coupled_step(objective, model, minimiser.solver, tolerance);
    if (!coupled)
      return;
    value -= resistance_work(objective, x);
    objective.weights += moved(coupled->objective.weights, -1, linear.weights);
    if (objective.contact)
      objective.contact->grips = coupled->objective.contact->grips;
    value += resistance_work(objective, x);
    linear = std::move(coupled->objective);
    if (objective.smoothing > 0)
      objective.linearize(x, gradient);
    model.guess = std::move(coupled->target);
  }

  // With a guess, the added term is ½ shift |x + d − guess|², which keeps that solution.
  NewtonStep NewtonIteration::find_convex_step(const LocalModel &model,
                                               const double tolerance,
                                               const double forcing)
  {
    Vector pull = model.guess ? moved(x, -1, *model.guess) : zero_like(x);
    pull.scale(setting.metric);
    for (;;) {
      const Vector pulled = moved(gradient, shift, pull);
      const LocalModel shifted{model.objective, x, pulled,
                               moved(model.addition, shift, setting.metric), model.guess};
      NewtonStep step = find_newton_step(shifted, minimiser.solver, tolerance, forcing);
      if (!step.negative_curvature || (minimiser.options.needs_convexity && !model.guess))
        return step;
      shift =
          std::max(2 * (shift - *step.negative_curvature), least_shift * setting.modulus);
    }
  }

  double NewtonIteration::find_length(const LocalModel &model, const NewtonStep &step)
  {
    const Vector direction = moved(step.target, -1, x);
    const auto value_at = [&](const double length) {
      // A full step mostly passes, and the next iteration then has its derivatives.
      if (length == 1 && shift == 0)
        return objective.linearize(step.target, gradient);
      const Vector point = length == 1 ? step.target : moved(x, length, direction);
      const double pull =
          model.guess && shift > 0
              ? shift * length *
                    setting.product(direction, moved(moved(x, length / 2, direction), -1,
                                                     *model.guess))
              : 0;
      return objective.value(point) + pull;
    };

    // Negative curvature that the change of the friction outweighs is none.
    const bool is_concave = shift > 0 && !model.guess;
    has_met_concavity |= is_concave;
    const bool falls_short = is_concave && -step.slope > minimiser.least_gain(value);
    return search_line(value_at, value + minimiser.resolution(value), step.slope,
                       falls_short ? Lengthening::while_descending : Lengthening::never);
  }
} // namespace kinkband
