#include <kinkband/evolution/branch_search.h>
#include <kinkband/solver/stability.h>

namespace kinkband
{
  namespace
  {
    /// Seeds are only shapes to start from, so that rough eigenvalues do.
    constexpr double seed_accuracy = 1e-3;
    /// At the first level of effort, a ray is followed if it gains this share of what the
    /// best ray gains, and a rival to its bottom if it comes within the second of the
    /// best.
    constexpr double promising_share = 0.4;
    constexpr double close_share = 0.01;
    /// Rays reach at least the strain of a developed band, even from a state that has
    /// none.
    constexpr double least_amplitude = 0.3;
    /// The seeds of the lowest effort, and the further ones for each level.
    constexpr unsigned int n_basic_seeds = 16;
    constexpr unsigned int seeds_per_effort = 12;

    /// The shares of the expected amplitude that are tried along a ray.
    constexpr double ray_shares[] = {1, 0.7, 0.5, 0.35, 0.25, 0.12};

    /// For each level of effort: a start is given up if this many more pairs of
    /// iterations like its last would not catch up. So many saddles are left, too.
    constexpr unsigned int patience = 3;

    bool is_lower(IncrementalProblem &problem, const Minimum &rival, const double value)
    {
      const Setting &setting = problem.setting;
      const double margin = problem.minimiser.options.tolerance * setting.modulus *
                                setting.product(rival.x, rival.x) +
                            problem.minimiser.least_gain(value);
      return rival && rival.value < value - margin;
    }

    /// The lowest modes at x and a few more, each with a largest strain of one.
    std::vector<Vector> unit_modes(IncrementalProblem &problem,
                                   const Objective &objective,
                                   const Vector &x,
                                   const unsigned int n_modes)
    {
      const Setting &setting = problem.setting;
      Vector unused;
      objective.smooth->linearize(x, unused);
      const HessianOperator matrix(objective.smooth->hessian(), zero_like(x),
                                   objective.fixed);
      std::vector<Vector> modes =
          lowest_modes(matrix, problem.solver, {},
                       {n_modes, n_modes + n_tracked_modes, seed_accuracy})
              .modes;
      for (Vector &mode : modes)
        mode /= std::copysign(setting.largest_strain(mode),
                              setting.product(mode, setting.orientation));
      return modes;
    }

    /// Low modes of the undeformed body. Among them are the patterns with any number of
    /// bands that is not too costly.
    std::vector<Vector> find_seeds(IncrementalProblem &problem, const unsigned int effort)
    {
      State undeformed;
      undeformed.x = undeformed.accumulated_slip = zero_like(problem.setting.metric);
      undeformed.record.time = -1;
      return unit_modes(problem, problem.objective(undeformed, 0), undeformed.x,
                        n_basic_seeds + seeds_per_effort * effort);
    }

    /// A point on the ray from some base along a seed.
    struct Start
    {
      const Vector *seed;
      double amplitude = 0;
      double value = std::numeric_limits<double>::infinity();
    };

    /// The best of a few amplitudes up to `expected`.
    Start search_ray(const Objective &objective,
                     const Vector &base,
                     const Vector &seed,
                     const double expected)
    {
      Start best{&seed};
      for (const double factor : ray_shares) {
        const double value = objective.value(moved(base, factor * expected, seed));
        if (std::isfinite(best.value) && value >= best.value)
          break;
        best = {&seed, factor * expected, value};
      }
      return best;
    }

    /// The rays that gain a fair share of what the best one gains, best first.
    std::vector<Start> promising_starts(const Objective &objective,
                                        const Vector &base,
                                        const std::vector<Vector> &seeds,
                                        const double amplitude,
                                        const unsigned int effort)
    {
      const double base_value = objective.value(base);
      std::vector<Start> starts;
      for (const Vector &seed : seeds) {
        const Start start = search_ray(objective, base, seed, amplitude);
        const Start mirrored{&seed, -start.amplitude,
                             objective.value(moved(base, -start.amplitude, seed))};
        const bool prefers_mirror =
            mirrored.value < start.value - half_precision * std::abs(base_value);
        starts.push_back(prefers_mirror ? mirrored : start);
        if (effort > 1)
          starts.push_back(prefers_mirror ? start : mirrored);
      }
      std::stable_sort(starts.begin(), starts.end(),
                       [](const Start &a, const Start &b) { return a.value < b.value; });

      const auto is_promising = [&](const Start &start) {
        return base_value - start.value >
               promising_share / effort * (base_value - starts.front().value);
      };
      const std::size_t n = std::count_if(starts.begin(), starts.end(), is_promising);
      starts.resize(std::min<std::size_t>(
          starts.size(),
          std::clamp<std::size_t>(n, 2 * effort, seeds_per_effort * effort)));
      return starts;
    }

    /// Descends for as long as the value `close` is within reach.
    Minimum race(IncrementalProblem &problem,
                 const Objective &objective,
                 Vector start,
                 const double close,
                 const unsigned int effort)
    {
      std::vector<double> values;
      return problem.minimiser.newton(
          objective, std::move(start), [&](const Iterate &iterate) {
            values.push_back(iterate.value);
            return iterate.number <= 2 ||
                   iterate.value - close <=
                       patience * effort * (values.rbegin()[2] - iterate.value);
          });
    }

    void
    leave_saddles(IncrementalProblem &problem, const Objective &objective, Minimum &state)
    {
      std::vector<Vector> modes;
      for (unsigned int n_left = patience; n_left > 0; --n_left) {
        StabilityTest test(objective, state.x, Variations::free, problem.solver, modes);
        if (test.is_stable().value_or(true))
          return;
        const auto lower =
            escape(state, test.critical_mode(), Variations::free, problem.minimiser)
                .lower_state;
        if (!lower)
          return;
        state = *lower;
      }
    }
  } // namespace

  std::optional<Vector> find_lower_branch(IncrementalProblem &problem,
                                          const Path &states,
                                          const unsigned int effort)
  {
    if (problem.branch_seeds.empty())
      problem.branch_seeds = find_seeds(problem, effort);

    const State &current = states.back();
    const Objective objective = problem.objective(states.rbegin()[1], current.time());
    // The rays start from the body without slip.
    Vector base = problem.fitted(zero_like(current.x), current.time());
    if (const Minimum elastic = problem.minimiser.minimise(
            problem.elastic_objective(base, current.time()), base))
      base = elastic.x;
    const double amplitude = std::max(
        problem.setting.largest_strain(moved(current.x, -1, base)), least_amplitude);

    const double base_value = objective.value(base);
    std::optional<Vector> best;
    double best_value = objective.value(current.x);
    const auto wins = [&](const Vector &seed, const double size) {
      // A close rival may be lingering at a saddle, so it is followed to the bottom.
      const double close = best_value + close_share * effort * (base_value - best_value);
      Minimum rival = race(problem, objective, moved(base, size, seed), close, effort);
      if (rival && rival.value < close)
        leave_saddles(problem, objective, rival);
      if (!is_lower(problem, rival, best_value))
        return false;
      best = rival.x;
      best_value = rival.value;
      return true;
    };
    // A winner's mirror image may be reached with less dissipation.
    for (const Start &start :
         promising_starts(objective, base, problem.branch_seeds, amplitude, effort))
      if (wins(*start.seed, start.amplitude))
        wins(*start.seed, -start.amplitude);
    // The mesh pins the boundaries between bands. A winner's softest modes move them.
    if (best)
      for (const Vector &mode : unit_modes(problem, objective, *best, 2 * effort))
        for (const double size : {amplitude, -amplitude})
          wins(moved(moved(*best, size, mode), -1, base), 1);
    return best;
  }

  Improvement trace_back(IncrementalProblem &problem, const Path &states, Vector x)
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
