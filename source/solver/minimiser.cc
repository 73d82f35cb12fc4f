#include <kinkband/base/precision.h>
#include <kinkband/solver/newton_iteration.h>

namespace kinkband
{
  namespace
  {
    /// A decrease of the objective counts as real if it exceeds the round-off by this
    /// factor.
    constexpr double gain_over_noise = 10;

    /// The alternating method may take this many sweeps for each of Options::iterations,
    /// because a sweep achieves far less than a Newton iteration.
    constexpr unsigned int sweeps_per_iteration = 25;
  } // namespace

  Minimiser::Minimiser(LinearSolver &solver, Options options)
      : solver(solver)
      , options(std::move(options))
  {
  }

  double Minimiser::resolution(const double value) const
  {
    return sum_round_off * (std::abs(value) + solver.scales.energy);
  }

  double Minimiser::least_gain(const double value) const
  {
    return gain_over_noise * resolution(value);
  }

  Minimum Minimiser::minimise(const Objective &objective,
                              Vector start,
                              const Monitor &monitor) const
  {
    return options.alternating_block ? alternate(objective, start, monitor)
                                     : newton(objective, std::move(start), monitor);
  }

  Minimum Minimiser::newton(const Objective &objective,
                            Vector start,
                            const Monitor &monitor) const
  {
    using Status = Minimum::Status;
    NewtonIteration at(*this, objective, std::move(start));
    if (!std::isfinite(at.value))
      return at.result(Status::inadmissible_start);
    for (unsigned int number = 0; !at.has_converged(); ++number) {
      if (number == options.iterations)
        return at.result(Status::iteration_limit);
      if (monitor && !monitor(at.iterate(number)))
        return at.result(Status::stopped);
      ++solver.effort.newton_iterations;
      if (options.is_repeatable)
        solver.forget();
      if (!std::isfinite(at.residual) || !at.advance())
        return at.result(options.needs_convexity && at.has_met_concavity
                             ? Status::stopped
                             : Status::no_descent);
    }
    return at.result(Status::converged);
  }

  // Soft modes couple the two blocks, so that plain sweeps converge very slowly. Each
  // sweep therefore starts from a point that is extrapolated with Nesterov's momentum
  // k / (k + 3), which reduces the number of sweeps to about its square root. The count k
  // restarts from zero if a sweep fails, raises the value, or ends with an advance that
  // points uphill.
  Minimum Minimiser::alternate(const Objective &objective,
                               const Vector &x,
                               const Monitor &monitor) const
  {
    const Mask block = options.alternating_block.value_or(objective.fixed);
    AssertDimension(block.size(), objective.fixed.size());
    std::array<Objective, 2> halves{objective, objective};
    for (unsigned int i = 0; i < block.size(); ++i)
      halves[block[i] != 0 ? 0 : 1].fixed[i] = 1;

    // Each block is solved to a tighter tolerance than the whole problem, since the
    // errors of the two add up.
    const Minimiser inner(solver,
                          {loose_accuracy * options.tolerance, options.iterations, {}});
    Minimum state{Minimum::Status::iteration_limit, x, objective, objective.value(x)};
    Vector advance = zero_like(x);
    unsigned int k = 0;
    for (unsigned int sweep = 0; sweep < sweeps_per_iteration * options.iterations;
         ++sweep) {
      Minimum next =
          inner.minimise(halves[0], plus_multiple(state.x, k / (k + 3.), advance));
      if (next)
        next = inner.minimise(halves[1], next.x);
      if (k > 0 && (!next || next.value > state.value + resolution(state.value))) {
        k = 0;
        continue;
      }
      if (!next)
        return {next.status, next.x, objective, next.value};

      const NewtonIteration whole(*this, objective, next.x);
      if (whole.has_converged())
        return whole.result(Minimum::Status::converged);
      if (monitor && !monitor(whole.iterate(sweep / sweeps_per_iteration)))
        return whole.result(Minimum::Status::stopped);
      advance = plus_multiple(next.x, -1, state.x);
      k = whole.subgradient * advance > 0 ? 0 : k + 1;
      state.x = next.x;
      state.value = next.value;
    }
    return state;
  }
} // namespace kinkband
