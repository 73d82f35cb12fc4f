#include <kinkband/evolution/onset_locator.h>

namespace kinkband
{
  namespace
  {
    /// In shares of the step. An eigenvalue is close to linear within it, so that a few
    /// samples are exact; an escape costs a minimisation for each binary digit.
    constexpr double eigenvalue_resolution = 1e-3;
    constexpr unsigned int max_eigenvalue_samples = 8;
    constexpr double escape_resolution = 0.02;
  } // namespace

  double OnsetLocator::instability_time() const
  {
    return find_zero_eigenvalue(Variations::free, step.trajectory.modes);
  }

  double OnsetLocator::onset_time(const Variations variations,
                                  const Vector &mode,
                                  const double instability_time) const
  {
    if (step.is_initial())
      return step.time;
    if (variations == Variations::restricted)
      return find_zero_eigenvalue(variations, {mode});
    // A barrier that delays the escape by less than a step is left out of account.
    return instability_time >= time_at(-1) ? instability_time : find_first_escape(mode);
  }

  double OnsetLocator::time_at(const double share) const
  {
    return step.previous().time() + share * (step.time - step.previous().time());
  }

  Equilibrium OnsetLocator::solve_part(const double share) const
  {
    IncrementalProblem &problem = *step.problem;
    const State &previous = step.previous();
    const Objective objective = problem.objective(previous, time_at(share));
    const Vector start =
        moved(previous.x, share, moved(equilibrium.state.x, -1, previous.x));
    const auto solve =
        equilibrium.state ? &Minimiser::minimise : &Minimiser::minimise_while_convex;
    Minimum state =
        (problem.minimiser.*solve)(objective, problem.fitted(start, time_at(share)));
    return {objective, std::move(state)};
  }

  double OnsetLocator::find_zero_eigenvalue(const Variations variations,
                                            std::vector<Vector> modes) const
  {
    struct Sample
    {
      double share;
      double eigenvalue;
    };
    const auto sample = [&](const double share) {
      const auto [objective, state] = solve_part(share);
      if (!state && state.status != Minimum::Status::not_convex)
        return Sample{share, not_known};
      StabilityTest test(objective, state.x, variations, step.problem->solver, modes);
      test.critical_mode();
      return Sample{share, test.lowest_eigenvalue()};
    };

    // Regula falsi. The first sample stays short of the start, where the step would have
    // no length.
    Sample stable = sample(eigenvalue_resolution);
    Sample unstable = sample(1);
    double root = stable.eigenvalue > 0 ? 0.5 : 0;
    for (unsigned int i = 0;
         i < max_eigenvalue_samples && stable.eigenvalue > 0 && unstable.eigenvalue < 0;
         ++i) {
      const double weight = stable.eigenvalue / (stable.eigenvalue - unstable.eigenvalue);
      const double next = stable.share + weight * (unstable.share - stable.share);
      if (std::abs(next - std::exchange(root, next)) < eigenvalue_resolution && i > 0)
        break;
      const Sample middle = sample(root);
      (middle.eigenvalue > 0 ? stable : unstable) = middle;
    }
    return time_at(root);
  }

  double OnsetLocator::find_first_escape(const Vector &mode) const
  {
    double share = 0.5;
    for (double correction = 0.25; correction > escape_resolution; correction /= 2) {
      const auto [objective, state] = solve_part(share);
      const bool escapes = state.status == Minimum::Status::not_convex ||
                           (state && escape(objective, state, mode, Variations::free,
                                            step.problem->minimiser)
                                         .lower_state);
      share += escapes ? -correction : correction;
    }
    return time_at(share);
  }
} // namespace kinkband
