#include <kinkband/evolution/branch_search.h>
#include <kinkband/solver/stability.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  namespace
  {
    /// The relative accuracy of the eigenvalues of the seeds. A *seed* is a low eigenmode
    /// that only gives Newton's method a shape to start from, so a rough one is enough.
    constexpr double seed_accuracy = 1e-3;

    /// A *ray* is the line from the unslipped state along a seed. Newton's method starts
    /// from a ray if the energy falls along it by this fraction of its fall along the
    /// best ray. The fraction is divided by Solver/Search effort.
    constexpr double promising_share = 0.4;

    /// A candidate is close to the best state so far if its energy is higher by less than
    /// this fraction of what the best state gains over the unslipped one. Only a close
    /// candidate is minimised to the end. The fraction is multiplied by Solver/Search
    /// effort.
    constexpr double close_share = 0.01;

    /// The rays are scanned up to at least this strain, which is that of a developed
    /// band, even if the present state has no band.
    constexpr double least_amplitude = 0.3;

    /// The search uses n_basic_seeds + seeds_per_effort · Solver/Search effort seeds.
    constexpr unsigned int n_basic_seeds = 16;
    constexpr unsigned int seeds_per_effort = 12;

    /// The fractions of the expected amplitude at which the energy is evaluated along a
    /// ray.
    constexpr double ray_shares[] = {1, 0.7, 0.5, 0.35, 0.25, 0.12};

    /// Limits the work on one candidate in two ways. race() gives it up if
    /// patience · effort times the gain of its last two iterations would not bring it
    /// close to the best state. leave_saddles() leaves at most this many saddles in a
    /// row.
    constexpr unsigned int patience = 3;

    /// Whether `rival` has converged to an energy below `value`, by more than
    /// Solver/Tolerance and round-off can explain.
    bool is_lower(IncrementalProblem &problem, const Minimum &rival, const double value)
    {
      const Scales &scales = problem.scales;
      const double margin = problem.minimiser.options.tolerance * scales.modulus *
                                scales.product(rival.x, rival.x) +
                            problem.minimiser.least_gain(value);
      return rival && rival.value < value - margin;
    }

    /// The lowest `n_modes` eigenmodes of the Hessian at x with all slip free, and a few
    /// more that are less accurate. Each is scaled to a largest strain of one, with a
    /// sign that does not depend on the mesh or the ranks.
    std::vector<Vector> unit_modes(IncrementalProblem &problem,
                                   const Objective &objective,
                                   const Vector &x,
                                   const unsigned int n_modes)
    {
      const Scales &scales = problem.scales;
      Vector unused;
      objective.smooth->linearize(x, unused);
      const HessianOperator matrix(objective.smooth->hessian(), zero_like(x),
                                   objective.fixed);
      std::vector<Vector> modes =
          lowest_modes(matrix, problem.solver, {},
                       {n_modes, n_modes + n_tracked_modes, seed_accuracy})
              .modes;
      for (Vector &mode : modes)
        mode /= std::copysign(scales.largest_strain(mode),
                              scales.product(mode, scales.orientation));
      return modes;
    }

    /// The seeds of the search: the low eigenmodes of the undeformed body. They include
    /// patterns with different numbers of bands, as far as these have a low energy.
    std::vector<Vector> find_seeds(IncrementalProblem &problem, const unsigned int effort)
    {
      State undeformed;
      undeformed.x = undeformed.accumulated_slip = zero_like(problem.scales.metric);
      // The step to t = 0 needs a positive duration, by which the viscosity is divided.
      undeformed.record.time = -1;
      return unit_modes(problem, problem.objective(undeformed, 0), undeformed.x,
                        n_basic_seeds + seeds_per_effort * effort);
    }

    /// The point base + amplitude · seed on a ray, with the objective's value there.
    struct Start
    {
      const Vector *seed;
      double amplitude = 0;
      double value = std::numeric_limits<double>::infinity();
    };

    /// Scans a ray from the amplitude `expected` downwards, and returns the point at
    /// which the objective stops falling.
    Start search_ray(const Objective &objective,
                     const Vector &base,
                     const Vector &seed,
                     const double expected)
    {
      Start best{&seed};
      for (const double factor : ray_shares) {
        const double value =
            objective.value(plus_multiple(base, factor * expected, seed));
        if (std::isfinite(best.value) && value >= best.value)
          break;
        best = {&seed, factor * expected, value};
      }
      return best;
    }

    /// The starts for Newton's method, lowest first: the best points of the rays that
    /// pass promising_share. At least 2 · effort and at most seeds_per_effort · effort
    /// are kept. At the lowest effort, each seed is used only with its better sign.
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
        const Start mirrored{
            &seed, -start.amplitude,
            objective.value(plus_multiple(base, -start.amplitude, seed))};
        const bool prefers_mirror =
            mirrored.value < start.value - sqrt_epsilon * std::abs(base_value);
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

    /// Runs Newton's method from `start`, but gives up once its rate of descent is too
    /// slow to reach the value `close`. See `patience`.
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

    /// While `state` is unstable with all slip free, replaces it by a lower state along
    /// its unstable mode, if there is one.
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
    Assert(states.size() > 1, dealii::ExcMessage("The path has no step."));
    Assert(effort > 0, dealii::ExcMessage("The effort must be positive."));
    if (problem.branch_seeds.empty())
      problem.branch_seeds = find_seeds(problem, effort);

    const State &current = states.back();
    const Objective objective = problem.objective(states.rbegin()[1], current.time());
    // The rays start from the body without slip.
    Vector base = problem.fitted_to_supports(zero_like(current.x), current.time());
    if (const Minimum elastic = problem.minimiser.minimise(
            problem.elastic_objective(base, current.time()), base))
      base = elastic.x;
    const double amplitude =
        std::max(problem.scales.largest_strain(plus_multiple(current.x, -1, base)),
                 least_amplitude);

    const double base_value = objective.value(base);
    std::optional<Vector> best;
    double best_value = objective.value(current.x);
    // Minimises from base + size · seed, and returns whether that gives a new best state.
    const auto wins = [&](const Vector &seed, const double size) {
      // A candidate that ends close to the best state may have stopped at a saddle, and
      // may still win once it has left that.
      const double close = best_value + close_share * effort * (base_value - best_value);
      Minimum rival =
          race(problem, objective, plus_multiple(base, size, seed), close, effort);
      if (rival && rival.value < close)
        leave_saddles(problem, objective, rival);
      if (!is_lower(problem, rival, best_value))
        return false;
      best = rival.x;
      best_value = rival.value;
      return true;
    };
    // If a start wins, the same seed is tried with the opposite sign. That mirror image
    // may need less dissipation from the previous state.
    for (const Start &start :
         promising_starts(objective, base, problem.branch_seeds, amplitude, effort))
      if (wins(*start.seed, start.amplitude))
        wins(*start.seed, -start.amplitude);
    // The boundaries between bands tend to stick at the edges of cells, which leaves many
    // local minima. Pushing the winner along its softest modes moves those boundaries.
    if (best)
      for (const Vector &mode : unit_modes(problem, objective, *best, 2 * effort))
        for (const double size : {amplitude, -amplitude})
          wins(plus_multiple(plus_multiple(*best, size, mode), -1, base), 1);
    return best;
  }

  Improvement trace_back(IncrementalProblem &problem, const Path &states, Vector x)
  {
    Assert(states.size() > 1, dealii::ExcMessage("The path has no step."));
    std::size_t n_kept = states.size() - 1;
    for (; n_kept > 1; --n_kept) {
      const State &state = states[n_kept - 1];
      const Objective objective = problem.objective(states[n_kept - 2], state.time());
      const Minimum rival = problem.minimiser.minimise(
          objective, problem.fitted_to_supports(x, state.time()));
      if (!is_lower(problem, rival, objective.value(state.x)))
        break;
      // A state that was transferred from an earlier mesh is no minimum on this one, so
      // its energy is too high. The rival must also beat that state minimised anew.
      if (state.record.n_dofs != x.size() &&
          !is_lower(
              problem, rival,
              problem.minimiser
                  .minimise(objective, problem.fitted_to_supports(state.x, state.time()))
                  .value))
        break;
      x = rival.x;
    }
    return {n_kept, std::move(x)};
  }
} // namespace kinkband
