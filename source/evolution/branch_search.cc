#include <kinkband/evolution/branch_search.h>

namespace kinkband
{
  namespace
  {
    /// A smaller gain than this share of the energy of the strains is no other branch.
    bool is_lower(IncrementalProblem &problem, const Minimum &rival, const double value)
    {
      const Setting &setting = problem.setting;
      const double margin = 1e-9 * setting.modulus * setting.product(rival.x, rival.x) +
                            10 * problem.minimiser.resolution(value);
      return rival && rival.value < value - margin;
    }

    /// The point on the ray from `base` along the seed at which the objective is least,
    /// among amplitudes around `expected`.
    Vector best_start(const Objective &objective,
                      const Vector &base,
                      const Vector &seed,
                      const double expected)
    {
      double best_amplitude = 0;
      double best_value = std::numeric_limits<double>::infinity();
      for (const double factor : {1., 0.7, 0.5, 0.35, 0.25}) {
        const double value = objective.value(moved(base, factor * expected, seed));
        if (std::isfinite(best_value) && value >= best_value)
          break;
        best_amplitude = factor * expected;
        best_value = value;
      }
      return moved(base, best_amplitude, seed);
    }
  } // namespace

  std::optional<Vector> find_lower_branch(IncrementalProblem &problem,
                                          const std::deque<State> &states,
                                          const unsigned int effort)
  {
    std::vector<Vector> &seeds = problem.branch_seeds;
    if (seeds.empty())
      seeds = find_branch_seeds(problem, effort);

    const Setting &setting = problem.setting;
    const State &current = states.back();
    const Objective objective = problem.objective(states.rbegin()[1], current.time());
    const Vector base = problem.fitted(zero_like(current.x), current.time());
    const Vector pattern = moved(current.x, -1, base);

    int own = 0;
    double own_share = 0;
    for (unsigned int i = 0; i < seeds.size(); ++i) {
      const double share = setting.product(pattern, seeds[i]) /
                           std::sqrt(setting.product(seeds[i], seeds[i]));
      if (std::abs(share) >
          1.001 * std::abs(own_share) + 1e-6 * std::sqrt(problem.discretization.volume)) {
        own = i;
        own_share = share;
      }
    }

    // Where no seed resembles the state, as before kinking, all are its neighbours.
    const bool is_related =
        own_share * own_share > 0.3 * setting.product(pattern, pattern);
    const int reach = is_related ? effort : seeds.size();
    const double amplitude = std::max(setting.largest_strain(pattern), 0.3);

    std::optional<Vector> best;
    double best_value = objective.value(current.x);
    for (int i = std::max(own - reach, 0); i <= own + reach && i < int(seeds.size()); ++i)
      for (const double sign : {1., -1.}) {
        const bool is_own = is_related && i == own;
        if (is_own ? sign * own_share > 0 : sign < 0 && effort == 1)
          continue;
        const Minimum rival = problem.minimiser.minimise(
            objective, best_start(objective, base, seeds[i], sign * amplitude));
        if (is_lower(problem, rival, best_value)) {
          best = rival.x;
          best_value = rival.value;
        }
      }
    return best;
  }

  Improvement
  trace_back(IncrementalProblem &problem, const std::deque<State> &states, Vector x)
  {
    std::size_t n_kept = states.size() - 1;
    for (; n_kept > 1; --n_kept) {
      const State &state = states[n_kept - 1];
      const Objective objective = problem.objective(states[n_kept - 2], state.time());
      const Minimum rival =
          problem.minimiser.minimise(objective, problem.fitted(x, state.time()));
      if (!is_lower(problem, rival, objective.value(state.x)))
        break;
      // A state from an earlier mesh has to settle on this one before it can lose.
      if (state.record.n_dofs != x.size() &&
          !is_lower(
              problem, rival,
              problem.minimiser.minimise(objective, problem.fitted(state.x, state.time()))
                  .value))
        break;
      x = rival.x;
    }
    return {n_kept, std::move(x)};
  }
} // namespace kinkband
