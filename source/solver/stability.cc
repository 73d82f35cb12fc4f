#include <kinkband/solver/stability.h>

namespace kinkband
{
  namespace
  {
    constexpr unsigned int n_tracked_modes = 4;

    HessianOperator second_variation(const Objective &objective,
                                     const Vector &x,
                                     const Variations variations,
                                     const double margin,
                                     const Vector &metric)
    {
      Vector unused;
      objective.smooth.linearize(x, unused);
      const bool is_free = variations == Variations::free;
      return {objective.smooth.hessian(),
              moved(is_free ? zero_like(x) : objective.curvature(x), margin, metric),
              is_free ? objective.fixed : objective.held(x)};
    }
  } // namespace

  StabilityTest::StabilityTest(const Objective &objective,
                               const Vector &x,
                               const Variations variations,
                               LinearSolver &solver,
                               std::vector<Vector> &modes)
      : solver(solver)
      , modes(modes)
      , margin(1e-8 * solver.setting.modulus)
      , matrix(second_variation(objective, x, variations, margin, solver.setting.metric))
  {
  }

  // As long as conjugate gradients meet only positive curvature, they cannot reduce the
  // residual's part along a negative mode. A random residual has about 1/sqrt(n) of its
  // norm there, so that convergence far below that shows there is no such mode.
  std::optional<bool> StabilityTest::is_stable()
  {
    const Setting &setting = solver.setting;
    Vector rhs = setting.noise(0);
    rhs.scale(setting.metric);
    clear_entries(rhs, matrix.fixed);
    const double norm =
        residual_norm(rhs, positive_diagonal(matrix.hessian, setting.metric));
    auto probe = solver.solve(matrix, rhs, 1e-3 * norm / std::sqrt(rhs.size()));

    // Either vector is rich in low modes that the guesses may lack.
    modes.resize(std::min<std::size_t>(modes.size(), n_tracked_modes));
    modes.push_back(probe.descent ? *probe.descent : probe.solution);
    if (!probe.converged && !probe.descent)
      return std::nullopt;
    return probe.converged;
  }

  Spectrum StabilityTest::improve_modes(const ModeRequest &request)
  {
    Spectrum spectrum = lowest_modes(matrix, solver, std::move(modes), request);
    modes = spectrum.modes;
    eigenvalue = spectrum.converged && !modes.empty()
                     ? spectrum.values.front() - margin
                     : std::numeric_limits<double>::quiet_NaN();
    return spectrum;
  }

  double StabilityTest::lowest_eigenvalue()
  {
    if (!eigenvalue)
      improve_modes({modes.size() < n_tracked_modes ? 3U : 1U, n_tracked_modes, 1e-4});
    return eigenvalue.value_or(0);
  }

  Vector StabilityTest::critical_mode()
  {
    const Setting &setting = solver.setting;
    const auto [values, candidates, converged] =
        improve_modes({2, n_tracked_modes, 1e-8});
    Vector mode = zero_like(setting.metric);
    for (unsigned int i = 0; i < values.size(); ++i)
      if (values[i] - values[0] <= 1e-5 * std::abs(values[0]))
        mode.add(setting.product(candidates[i], setting.orientation), candidates[i]);
    return mode;
  }

  Vector choose_side(const Objective &objective,
                     const Vector &x,
                     LinearSolver &solver,
                     std::vector<Vector> modes)
  {
    StabilityTest test(objective, x, Variations::restricted, solver, modes);
    test.is_stable();
    Vector mode = test.critical_mode();
    if (test.is_lowest_mode_stable())
      return x;
    mode /= solver.setting.largest_strain(mode);

    Vector gradient;
    objective.linearize(x, gradient);
    const double curvature =
        test.lowest_eigenvalue() * solver.setting.product(mode, mode);
    const double offset = objective.residual(x, gradient) * mode / curvature;
    return std::abs(offset) < 2e-5 ? moved(x, 5e-3, mode) : x;
  }

  Escape escape(const Objective &objective,
                const Minimum &state,
                const Vector &mode,
                const Variations variations,
                const Minimiser &minimiser)
  {
    const double unit = 1 / minimiser.solver.setting.largest_strain(mode);
    const double noise = 10 * minimiser.resolution(state.value);

    struct Lowest
    {
      double value;
      double amplitude = 0;
    };
    Lowest whole{state.value};
    Lowest without_penalty{state.value - objective.penalty(state.x)};
    for (const double sign : {1., -1.})
      for (double strain = 1; strain > 1e-5; strain /= 2) {
        const double amplitude = sign * strain * unit;
        const Vector x = moved(state.x, amplitude, mode);
        const double value = objective.value(x);
        // Between mirror images, the first one wins.
        const auto compare = [&](Lowest &lowest, const double candidate) {
          const double gain = sign * lowest.amplitude < 0 ? state.value - whole.value : 0;
          if (candidate < lowest.value - noise - 1e-2 * gain)
            lowest = {candidate, amplitude};
        };
        compare(whole, value);
        compare(without_penalty, value - objective.penalty(x));
      }

    // A straight line misses what the other modes give by relaxing, so that a lower
    // state may lie well beyond a line that the penalty lets rise.
    std::vector<double> amplitudes;
    if (const double size = std::abs(without_penalty.amplitude);
        variations == Variations::free && size > std::abs(whole.amplitude))
      amplitudes.push_back(without_penalty.amplitude *
                           std::clamp(0.1 * unit / size, 2., 16.));
    if (whole.amplitude != 0)
      amplitudes.push_back(whole.amplitude);

    for (const double amplitude : amplitudes)
      if (Minimum lower = minimiser.minimise(objective, moved(state.x, amplitude, mode));
          lower && lower.value < state.value - noise)
        return {std::move(lower), true};
    return {std::nullopt, whole.amplitude != 0};
  }
} // namespace kinkband
