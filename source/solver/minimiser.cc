#include <kinkband/solver/minimiser.h>
#include <kinkband/solver/newton_step.h>

namespace kinkband
{
  namespace
  {
    /// The curvature δ²/r³ of r = sqrt(δ² + z²) lets Newton's method overshoot z = 0.
    /// With the slope z/r as an unknown of its own (Chan, Golub and Mulet), it does not.
    class SmoothingSlopes
    {
    public:
      SmoothingSlopes(const Objective &objective, const Vector &x)
          : objective(objective)
          , slopes(objective.smoothing > 0 ? objective.fixed.size() : 0)
      {
        for (unsigned int i = 0; i < slopes.size(); ++i)
          slopes[i] = objective.offset(x, i) / radius(x, i);
      }

      Vector curvature(const Vector &x) const
      {
        Vector result = objective.damping;
        for (unsigned int i = 0; i < slopes.size(); ++i)
          result.local_element(i) +=
              objective.weights.local_element(i) * derivative(x, i);
        return result;
      }

      void follow(const Vector &x, const Vector &step)
      {
        for (unsigned int i = 0; i < slopes.size(); ++i)
          slopes[i] = std::clamp(objective.offset(x, i) / radius(x, i) +
                                     derivative(x, i) * step.local_element(i),
                                 -1., 1.);
      }

    private:
      double radius(const Vector &x, const unsigned int i) const
      {
        const double z = objective.offset(x, i);
        return std::sqrt(objective.smoothing * objective.smoothing + z * z);
      }

      double derivative(const Vector &x, const unsigned int i) const
      {
        const double r = radius(x, i);
        return (1 - slopes[i] * objective.offset(x, i) / r) / r;
      }

      const Objective &objective;
      std::vector<double> slopes;
    };

    /// Raises `shift` until the model plus shift·M is convex.
    NewtonStep find_shifted_step(const LocalModel &model,
                                 LinearSolver &solver,
                                 const double tolerance,
                                 const double forcing,
                                 double &shift)
    {
      for (;;) {
        LocalModel shifted = model;
        shifted.addition.add(shift, solver.setting.metric);
        NewtonStep step = find_newton_step(shifted, solver, tolerance, forcing);
        if (!step.negative_curvature)
          return step;
        shift = std::max(2 * (shift - *step.negative_curvature),
                         1e-6 * solver.setting.modulus);
      }
    }

    /// The multiple of the step that Armijo's rule accepts, or zero.
    template <typename ValueAt>
    double search_line(const ValueAt &value_at,
                       const double start,
                       const double slope,
                       const bool may_extend)
    {
      for (double length = 1; length > 1e-9; length /= 2) {
        double value = value_at(length);
        if (value > start + 1e-4 * length * slope)
          continue;
        // A shift shortens the step by more than is needed.
        for (bool extends = may_extend && length == 1; extends && length < 100;) {
          const double further = value_at(2 * length);
          extends = further < std::exchange(value, further);
          length *= extends ? 2 : 1;
        }
        return length;
      }
      return 0;
    }
  } // namespace

  Minimiser::Minimiser(LinearSolver &solver, Options options)
      : solver(solver)
      , options(std::move(options))
  {
  }

  double Minimiser::resolution(const double value) const
  {
    return 2e-14 * (std::abs(value) + solver.setting.energy);
  }

  double Minimiser::residual_scale(const Vector &x) const
  {
    const Setting &setting = solver.setting;
    return std::sqrt(setting.modulus * setting.product(x, x) + 1e-12 * setting.energy);
  }

  double Minimiser::residual_goal(const Vector &x, const Vector &diagonal) const
  {
    const double size = std::sqrt(sum_over(x, [&](const unsigned int i) {
      return diagonal.local_element(i) * x.local_element(i) * x.local_element(i);
    }));
    const double round_off = 1e-13 * std::sqrt(solver.setting.energy) + 1e-15 * size;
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
    return newton(objective, std::move(start), {1, rival, false});
  }

  Minimum Minimiser::minimise_while_convex(const Objective &objective, Vector start) const
  {
    return options.alternating_block
               ? alternate(objective, start)
               : newton(objective, std::move(start), {1, std::nullopt, true});
  }

  Minimum
  Minimiser::newton(const Objective &objective, Vector x, const Ending &ending) const
  {
    using Status = Minimum::Status;
    const auto &[tightening, rival, needs_convexity] = ending;
    SmoothingSlopes slopes(objective, x);
    Vector gradient;
    double shift = 0;
    std::vector<double> values;
    for (unsigned int iteration = 0;; ++iteration) {
      const double value = objective.linearize(x, gradient);
      if (!std::isfinite(value))
        return {Status::inadmissible_start, x, value};

      const Vector diagonal =
          positive_diagonal(objective.smooth.hessian(), solver.setting.metric);
      const double residual = residual_norm(objective.residual(x, gradient), diagonal);
      const double goal = tightening * residual_goal(x, diagonal);
      if (residual <= goal)
        return {Status::converged, x, value};
      if (!std::isfinite(residual))
        return {Status::no_descent, x, value};
      if (iteration == options.iterations)
        return {Status::iteration_limit, x, value};
      values.push_back(value);
      if (rival && iteration > 2 &&
          value - rival->value > rival->patience * (values.rbegin()[2] - value))
        return {Status::outrun, x, value};

      ++solver.effort.newton_iterations;
      // The linear error need not be smaller than the error of the linearization.
      const double forcing = std::min(0.1, 10 * residual / residual_scale(x));
      const NewtonStep step =
          find_shifted_step({objective, x, gradient, slopes.curvature(x)}, solver,
                            std::max(forcing * residual, goal / 2), forcing, shift);
      if (needs_convexity && shift > 0)
        return {Status::not_convex, x, value};
      const Vector direction = moved(step.target, -1, x);
      const auto point_at = [&](const double length) {
        return length == 1 ? step.target : moved(x, length, direction);
      };
      const auto value_at = [&](const double length) {
        return objective.value(point_at(length));
      };
      const double length =
          search_line(value_at, value + resolution(value), step.slope,
                      shift > 0 && -step.slope > 100 * resolution(value));
      if (length == 0)
        return {Status::no_descent, x, value};

      slopes.follow(x, direction);
      x = point_at(length);
      if (length >= 1)
        shift = shift > 1e-5 * solver.setting.modulus ? shift / (4 * length) : 0;
    }
  }
} // namespace kinkband
