#include <kinkband/solver/feedback.h>
#include <kinkband/solver/line_search.h>
#include <kinkband/solver/minimiser.h>
#include <kinkband/solver/newton_step.h>
#include <kinkband/solver/secants.h>
#include <kinkband/solver/smoothing_slopes.h>

namespace kinkband
{
  namespace
  {
    /// What summing a value over the cells loses, relative to the sizes in that sum.
    constexpr double value_round_off = 2e-14;
    /// What assembling a residual loses, relative to the forces of a strain of one and to
    /// those that the unknowns cause one by one.
    constexpr double stress_round_off = 1e-13;
    constexpr double unknown_round_off = 1e-15;
    /// Tolerances refer to at least the square root of this strain, as a body may be at
    /// rest.
    constexpr double least_strain_square = 1e-12;

    /// A Newton step is solved to a share of the residual. The linear error need not be
    /// smaller than that of the linearization, which is a multiple of the relative
    /// residual.
    constexpr double largest_forcing = 0.1;
    constexpr double forcing_per_residual = 30;

    /// Shifts, in units of the modulus. The first is above the noise of a Rayleigh
    /// quotient. They fade after full steps, and end where they no longer bend one.
    constexpr double least_shift = 1e-6;
    constexpr double shift_decay = 4;
    constexpr double negligible_shift = 1e-5;
    /// A step is lengthened only if its gain is this many times the round-off.
    constexpr double clear_gain = 100;

    /// A quadratic falls by half of what the slope of Newton's step promises, a cubic at
    /// its fold by two thirds, and a function that ends in a kink by all of it.
    constexpr double descent_per_slope = 1.5;

    /// Obstacles can throw the first iterates so far that their residual is this share of
    /// the forces. Coming back from there is no sign of a jump.
    constexpr double wild_residual = 0.1;

    /// The tolerance of a sketch, which leaves loads right to five digits.
    constexpr double sketch_tolerance = 1e-6;

    /// Raises `shift` until the model plus shift·M is convex. The added term is least at
    /// the model's guess, or else at x.
    NewtonStep find_shifted_step(const LocalModel &model,
                                 LinearSolver &solver,
                                 const double tolerance,
                                 const double forcing,
                                 double &shift)
    {
      for (;;) {
        Vector gradient = model.gradient;
        for (unsigned int i = 0; model.guess && i < model.objective.fixed.size(); ++i)
          gradient.local_element(i) -=
              shift * solver.setting.metric.local_element(i) *
              (model.guess->local_element(i) - model.x.local_element(i));
        const LocalModel shifted{model.objective, model.x, gradient,
                                 moved(model.addition, shift, solver.setting.metric),
                                 model.guess};
        NewtonStep step = find_newton_step(shifted, solver, tolerance, forcing);
        if (!step.negative_curvature)
          return step;
        shift = std::max(2 * (shift - *step.negative_curvature),
                         least_shift * solver.setting.modulus);
      }
    }

  } // namespace

  Minimiser::Minimiser(LinearSolver &solver, Options options)
      : solver(solver)
      , options(std::move(options))
  {
  }

  double Minimiser::resolution(const double value) const
  {
    return value_round_off * (std::abs(value) + solver.setting.energy);
  }

  double Minimiser::residual_scale(const Vector &x) const
  {
    const Setting &setting = solver.setting;
    return std::sqrt(setting.modulus * setting.product(x, x) +
                     least_strain_square * setting.energy);
  }

  double Minimiser::residual_goal(const Vector &x, const Vector &diagonal) const
  {
    const double size = std::sqrt(sum_over(x, [&](const unsigned int i) {
      return diagonal.local_element(i) * x.local_element(i) * x.local_element(i);
    }));
    const double round_off =
        stress_round_off * std::sqrt(solver.setting.energy) + unknown_round_off * size;
    return options.tolerance * residual_scale(x) + round_off;
  }

  Minimum Minimiser::minimise(const Objective &objective, Vector start) const
  {
    return options.alternating_block ? alternate(objective, start)
                                     : newton(objective, std::move(start), {});
  }

  Minimum
  Minimiser::race(const Objective &objective, Vector start, const Rival &rival) const
  {
    return newton(objective, std::move(start), {1, rival});
  }

  Minimum Minimiser::minimise_while_convex(const Objective &objective, Vector start) const
  {
    return options.alternating_block
               ? alternate(objective, start)
               : newton(objective, std::move(start),
                        {1, std::nullopt, Concavity::stop_after_step});
  }

  Minimum
  Minimiser::sketch(const Objective &objective, Vector start, const Leash &leash) const
  {
    return newton(objective, std::move(start),
                  {std::max(1., sketch_tolerance / options.tolerance), std::nullopt,
                   Concavity::descend, leash});
  }

  Minimum
  Minimiser::follow(const Objective &objective, Vector start, const Leash &leash) const
  {
    return options.alternating_block
               ? alternate(objective, start)
               : newton(objective, std::move(start),
                        {1, std::nullopt, Concavity::descend, leash});
  }

  Minimum Minimiser::newton(Objective objective, Vector x, const Ending &ending) const
  {
    using Status = Minimum::Status;
    const auto &[tightening, rival, concavity, leash] = ending;
    SmoothingSlopes slopes(objective, x);
    Feedback feedback(objective);
    Vector gradient;
    double shift = 0;
    std::vector<double> values;
    // What the first step gains by leaving the obstacles says nothing about the way.
    unsigned int first_iteration = objective.contact || !leash.holds_from_start ? 1 : 0;
    double expected_descent = 0; // Zero, once negative curvature is met.
    for (unsigned int iteration = 0;; ++iteration) {
      feedback.measure(x);
      const double value = objective.linearize(x, gradient) - feedback.drift;
      if (!std::isfinite(value))
        return {Status::inadmissible_start, x, value};

      const Vector diagonal =
          positive_diagonal(objective.smooth->hessian(), solver.setting.metric);
      const Objective truth = feedback.truth(x);
      const double residual = residual_norm(truth.residual(x, gradient), diagonal);
      const double goal = tightening * residual_goal(x, diagonal) +
                          (truth.contact ? truth.contact->round_off(x, diagonal) : 0);
      if (objective.contact && iteration == first_iteration &&
          residual > wild_residual * residual_scale(x))
        ++first_iteration;
      if (iteration <= first_iteration)
        values.clear();
      values.push_back(value);
      const double descent = values.front() - value;
      const double stray_descent = descent > expected_descent ? descent : 0;
      if (stray_descent > leash.descent)
        return {Status::strayed, x, value, stray_descent};
      if (residual <= goal)
        return {Status::converged, x, value, stray_descent,
                truth.weights_at || truth.contact ? std::make_shared<Objective>(truth)
                                                  : nullptr};
      if (!std::isfinite(residual))
        return {Status::no_descent, x, value};
      if (iteration == options.iterations)
        return {Status::iteration_limit, x, value};
      if (rival && iteration > 2 &&
          value - rival->value > rival->patience * (values.rbegin()[2] - value))
        return {Status::outrun, x, value};

      if (feedback.break_circle(x, value, residual)) {
        shift = 0;
        continue;
      }
      ++solver.effort.newton_iterations;
      const double forcing =
          std::min(largest_forcing, forcing_per_residual * residual / residual_scale(x));
      const double tolerance = std::max(forcing * residual, goal / 2);
      Objective linear = with_secants(objective, x, gradient);
      LocalModel model{linear, x, gradient, slopes.curvature(linear, x)};
      model.guess = feedback.anticipate(model, linear, gradient, solver, tolerance);

      const bool must_be_convex = !leash.allows_concavity && !model.guess &&
                                  (leash.holds_from_start || iteration > 0);
      shift = must_be_convex ? 0 : shift;
      const NewtonStep step =
          must_be_convex ? find_newton_step(model, solver, tolerance, forcing)
                         : find_shifted_step(model, solver, tolerance, forcing, shift);
      // Negative curvature that the change of the weights outweighs is none.
      const bool is_concave = shift > 0 && !model.guess;
      if (step.negative_curvature ||
          (concavity == Concavity::stop_after_step && is_concave))
        return {Status::not_convex, x, value};

      if (is_concave || iteration == first_iteration)
        expected_descent = is_concave ? 0 : -descent_per_slope * step.slope;

      const Vector direction = moved(step.target, -1, x);
      const auto point_at = [&](const double length) {
        return length == 1 ? step.target : moved(x, length, direction);
      };
      const auto value_at = [&](const double length) {
        const double pull =
            model.guess && shift > 0
                ? shift * length *
                      (length / 2 * solver.setting.product(direction, direction) -
                       solver.setting.product(direction, moved(*model.guess, -1, x)))
                : 0;
        // A full step mostly passes, and the next iteration then has its derivatives.
        if (length == 1 && shift == 0)
          return objective.linearize(step.target, gradient) - feedback.drift;
        return objective.value(point_at(length)) - feedback.drift + pull;
      };
      // A shift shortens the step by more than is needed.
      const bool falls_short = is_concave && -step.slope > clear_gain * resolution(value);
      const double length =
          search_line(value_at, value + resolution(value), step.slope,
                      falls_short ? Lengthening::while_descending : Lengthening::never);
      if (length == 0)
        return {Status::no_descent, x, value};

      slopes.follow(x, direction);
      x = point_at(length);
      feedback.follow(linear, step.target, length, x);

      if (length >= 1)
        shift = shift > negligible_shift * solver.setting.modulus
                    ? shift / (shift_decay * length)
                    : 0;
    }
  }
} // namespace kinkband
