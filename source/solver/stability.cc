#include <kinkband/base/precision.h>
#include <kinkband/solver/coupling.h>
#include <kinkband/solver/stability.h>
#include <kinkband/solver/strain_scales.h>

namespace kinkband
{
  namespace
  {
    /// The chance that the probe misses a negative mode is about this.
    constexpr double probe_risk = 1e-3;

    /// The most that a probe adds to the margin of a neutral state, in such margins.
    constexpr double widest_margin = 64;

    /// Several times what the probe of a stable state needs.
    constexpr unsigned int max_coupled_probe = 150;

    /// Of an eigenvalue that is printed. Two that agree to this count as a multiple one.
    constexpr double printed_accuracy = 1e-4;

    /// The share by which a mirror image has to gain more than the first one.
    constexpr double mirror_handicap = 1e-2;

    /// A start lies at most this many times as far out as the best point of its line.
    constexpr double largest_overshoot = 16;

    std::optional<ContactModes>
    touches_at(const std::optional<Contact> &contact, const Mask &fixed, const Vector &x)
    {
      if (!contact)
        return std::nullopt;
      ContactModes touches(*contact, fixed);
      touches.restart(x);
      return touches;
    }

    HessianOperator second_variation(const Objective &objective,
                                     const Vector &x,
                                     const Variations variations,
                                     const double margin,
                                     const Vector &metric,
                                     const std::optional<ContactModes> &touches)
    {
      Vector unused;
      objective.smooth->linearize(x, unused);
      const bool is_free = variations == Variations::free;
      NodeStiffness nodes = touches ? touches->stiffness(x, false) : NodeStiffness();
      if (!is_free)
        objective.add_turning(x, nodes);
      return {objective.smooth->hessian(),
              moved(is_free ? zero_like(x) : objective.curvature(x), margin, metric),
              is_free ? objective.fixed : objective.held(x), std::move(nodes)};
    }
  } // namespace

  StabilityTest::StabilityTest(const Objective &objective,
                               const Vector &x,
                               const Variations variations,
                               LinearSolver &solver,
                               std::vector<Vector> &modes)
      : solver(solver)
      , modes(modes)
      , margin(half_precision * solver.setting.modulus)
      , contact(objective.contact ? std::optional(objective.contact->linearised(x))
                                  : std::nullopt)
      , touches(touches_at(contact, objective.fixed, x))
      , matrix(second_variation(
            objective, x, variations, margin, solver.setting.metric, touches))
  {
    if (objective.has_friction() && variations == Variations::restricted)
      coupling.emplace(objective, x, solver.setting, touches ? &*touches : nullptr);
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
    const double tolerance =
        probe_risk *
        residual_norm(rhs, positive_diagonal(matrix.hessian, setting.metric)) /
        std::sqrt(rhs.size());
    auto probe = solver.solve(matrix, rhs, tolerance);
    // An eigenvalue right at the margin makes the matrix singular within round-off. Such
    // a state is neutral, and passes with a wider margin. The round-off of a slender body
    // is several margins.
    for (double wider = margin;
         !probe.converged && !probe.descent && wider <= widest_margin * margin;
         wider *= 4)
      probe = solver.solve({matrix.hessian, moved(matrix.addition, wider, setting.metric),
                            matrix.fixed, matrix.nodes},
                           rhs, tolerance);

    // Either vector is rich in low modes that the guesses may lack.
    modes.resize(std::min<std::size_t>(modes.size(), n_tracked_modes));
    modes.push_back(probe.descent ? *probe.descent : probe.solution);
    if (!probe.converged && !probe.descent)
      return std::nullopt;
    if (probe.converged || !coupling)
      return probe.converged;
    const auto coupled =
        solver.solve(matrix, *coupling, rhs, tolerance, max_coupled_probe);
    return coupled.converged && !coupled.is_unstable;
  }

  Spectrum StabilityTest::improve_modes(const ModeRequest &request)
  {
    Spectrum spectrum = lowest_modes(matrix, solver, std::move(modes), request);
    modes = spectrum.modes;
    eigenvalue = spectrum.converged && !modes.empty() ? spectrum.values.front() - margin
                                                      : not_known;
    return spectrum;
  }

  double StabilityTest::lowest_eigenvalue()
  {
    if (!eigenvalue)
      improve_modes({modes.size() < n_tracked_modes ? n_tracked_modes - 1 : 1,
                     n_tracked_modes, printed_accuracy});
    return eigenvalue.value_or(0);
  }

  Vector StabilityTest::critical_mode()
  {
    const Setting &setting = solver.setting;
    // A mode has only half the digits of its eigenvalue.
    const auto [values, candidates, converged] =
        improve_modes({2, n_tracked_modes, printed_accuracy * printed_accuracy});
    Vector mode = zero_like(setting.metric);
    for (unsigned int i = 0; i < values.size(); ++i)
      if (values[i] - values[0] <= printed_accuracy * std::abs(values[0]))
        mode.add(setting.product(candidates[i], setting.orientation), candidates[i]);
    return mode;
  }

  std::optional<Vector> break_symmetry(const Objective &unfrozen,
                                       const Vector &x,
                                       LinearSolver &solver,
                                       std::vector<Vector> modes)
  {
    const Objective objective = unfrozen.frozen_at(x);
    StabilityTest test(objective, x, Variations::restricted, solver, modes);
    test.is_stable();
    Vector mode = test.critical_mode();
    if (test.is_lowest_mode_stable())
      return std::nullopt;
    mode /= solver.setting.largest_strain(mode);

    Vector gradient;
    objective.linearize(x, gradient);
    if (objective.contact)
      objective.contact->add_gradient(x, gradient);
    const double curvature =
        test.lowest_eigenvalue() * solver.setting.product(mode, mode);
    const double offset = objective.residual(x, gradient) * mode / curvature;
    mode *= small_strain;
    return std::abs(offset) < faint_strain ? std::optional(mode) : std::nullopt;
  }

  Escape escape(const Minimum &state,
                const Vector &mode,
                const Variations variations,
                const Minimiser &minimiser,
                const std::optional<Vector> &known)
  {
    const Objective &objective = state.objective;
    const double unit = 1 / minimiser.solver.setting.largest_strain(mode);
    const double noise = minimiser.least_gain(state.value);

    struct Lowest
    {
      double value;
      double amplitude = 0;
    };
    Lowest whole{state.value};
    Lowest without_penalty{state.value - objective.penalty(state.x)};
    for (const double sign : {1., -1.})
      for (double strain = 1; 2 * strain > faint_strain; strain /= 2) {
        const double amplitude = sign * strain * unit;
        const Vector x = moved(state.x, amplitude, mode);
        const double value = objective.value(x);
        // Between mirror images, the first one wins.
        const auto compare = [&](Lowest &lowest, const double candidate) {
          const double gain = sign * lowest.amplitude < 0 ? state.value - whole.value : 0;
          if (candidate < lowest.value - noise - mirror_handicap * gain)
            lowest = {candidate, amplitude};
        };
        compare(whole, value);
        compare(without_penalty, value - objective.penalty(x));
      }

    // A straight line misses what the other modes give by relaxing, so that a lower
    // state may lie well beyond a line that the penalty lets rise.
    std::vector<Vector> starts;
    if (const double size = std::abs(without_penalty.amplitude);
        variations == Variations::free && size > std::abs(whole.amplitude))
      starts.push_back(
          moved(state.x,
                without_penalty.amplitude *
                    std::clamp(band_strain * unit / size, 2., largest_overshoot),
                mode));
    // A straight line stretches a slender body, and hides nearly all that bending gains.
    if (minimiser.options.flexibility > 1 &&
        std::abs(whole.amplitude) < small_strain * unit)
      starts.push_back(
          moved(state.x, std::copysign(2 * small_strain * unit, whole.amplitude), mode));
    if (whole.amplitude != 0)
      starts.push_back(moved(state.x, whole.amplitude, mode));
    if (known)
      starts.push_back(*known);

    // Friction differs between the two states, and is taken by the trapezoidal rule. The
    // work of a pressure depends on the way, and shows a gain even back at the start.
    const auto gain_of = [&](const Minimum &lower) {
      return objective.has_friction() ? (state.value - objective.value(lower.x) +
                                         lower.objective.value(state.x) - lower.value) /
                                            2
                                      : state.value - lower.value;
    };
    // What a slender body gains by buckling may be lost in round-off. It leaves a state
    // that is no local minimum all the same, for an equilibrium that is clearly another.
    const bool needs_gain = minimiser.options.flexibility == 1;
    for (const Vector &start : starts)
      if (Minimum lower = minimiser.minimise(objective, start); lower) {
        const double way =
            minimiser.solver.setting.largest_strain(moved(lower.x, -1, state.x));
        const double gain = gain_of(lower);
        if (gain > noise ? way > half_precision
                         : !needs_gain && variations == Variations::restricted &&
                               gain > -noise && way > faint_strain)
          return {std::move(lower), true};
      }
    return {std::nullopt, whole.amplitude != 0};
  }
} // namespace kinkband
