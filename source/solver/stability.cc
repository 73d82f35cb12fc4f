#include <kinkband/base/precision.h>
#include <kinkband/solver/coupling.h>
#include <kinkband/solver/stability.h>
#include <kinkband/solver/strain_scales.h>

namespace kinkband
{
  namespace
  {
    /// About the probability that the probe, the solve in is_stable(), misses a negative
    /// mode. The tolerance of that solve is proportional to it.
    constexpr double probe_risk = 1e-3;

    /// If the probe is undecided, it is repeated with a larger shift of the matrix. This
    /// is the largest additional shift, as a multiple of StabilityTest::margin.
    constexpr double widest_margin = 64;

    /// The limit on the GMRES iterations of the probe with friction. It is several times
    /// what a stable state needs, so a probe that does not converge counts as unstable.
    constexpr unsigned int max_coupled_probe = 150;

    /// The relative accuracy of an eigenvalue that is reported. Eigenvalues that agree to
    /// this accuracy count as one multiple eigenvalue.
    constexpr double printed_accuracy = 1e-4;

    /// escape() prefers the negative direction of a mode to the positive one only if it
    /// gains more by this fraction. So small errors cannot decide between two mirror
    /// images.
    constexpr double mirror_handicap = 1e-2;

    /// escape() may start beyond the lowest point that it has found along the mode, but
    /// at no more than this multiple of that point's amplitude.
    constexpr double largest_overshoot = 16;

    std::optional<ContactActiveSet> contact_modes_at(
        const std::optional<Contact> &contact, const Mask &fixed, const Vector &x)
    {
      if (!contact)
        return std::nullopt;
      ContactActiveSet contact_modes(*contact, fixed);
      contact_modes.restart(x);
      return contact_modes;
    }

    /// Linearises the objective at x, and returns the matrix A + margin · M of the test.
    HessianOperator second_variation(const Objective &objective,
                                     const Vector &x,
                                     const Variations variations,
                                     const double margin,
                                     const Vector &metric,
                                     const std::optional<ContactActiveSet> &contact_modes)
    {
      Vector unused;
      objective.smooth->linearize(x, unused);
      const bool is_free = variations == Variations::free;
      NodeStiffness nodes =
          contact_modes ? contact_modes->stiffness(x, false) : NodeStiffness();
      if (!is_free)
        objective.add_turning(x, nodes);
      return {
          objective.smooth->hessian(),
          plus_multiple(is_free ? zero_like(x) : objective.curvature(x), margin, metric),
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
      , margin(sqrt_epsilon * solver.scales.modulus)
      , contact(objective.contact ? std::optional(objective.contact->linearised(x))
                                  : std::nullopt)
      , contact_modes(contact_modes_at(contact, objective.fixed, x))
      , matrix(second_variation(
            objective, x, variations, margin, solver.scales.metric, contact_modes))
  {
    if (objective.has_friction() && variations == Variations::restricted)
      coupling.emplace(objective, x, solver.scales,
                       contact_modes ? &*contact_modes : nullptr);
  }

  // As long as conjugate gradients meet only positive curvature, they cannot reduce the
  // residual's component along a negative mode. A random residual with n entries has
  // about 1/sqrt(n) of its norm in that component. So convergence to far below that level
  // shows that there is no such mode.
  std::optional<bool> StabilityTest::is_stable()
  {
    const Scales &scales = solver.scales;
    Vector rhs = scales.noise(0);
    rhs.scale(scales.metric);
    clear_entries(rhs, matrix.fixed);
    const double tolerance =
        probe_risk *
        residual_norm(rhs, positive_diagonal(matrix.hessian, scales.metric)) /
        std::sqrt(rhs.size());
    auto probe = solver.solve(matrix, rhs, tolerance);
    // An eigenvalue very near −margin makes the matrix singular within round-off, and the
    // probe undecided. Such a state is neutral, and passes once the margin is widened.
    // For a slender body the round-off amounts to several margins, so this may take
    // several tries.
    for (double wider = margin;
         !probe.converged && !probe.descent && wider <= widest_margin * margin;
         wider *= 4)
      probe = solver.solve({matrix.hessian,
                            plus_multiple(matrix.addition, wider, scales.metric),
                            matrix.fixed, matrix.nodes},
                           rhs, tolerance);

    // The probe's solution, or its direction of negative curvature, is rich in low modes
    // that the guesses may lack. So it becomes a further guess.
    modes.resize(std::min<std::size_t>(modes.size(), n_tracked_modes));
    modes.push_back(probe.descent ? *probe.descent : probe.solution);
    if (!probe.converged && !probe.descent)
      return std::nullopt;
    if (probe.converged || !coupling)
      return probe.converged;
    // The state is unstable with frozen friction. The change of friction may stabilise
    // it.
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
    const Scales &scales = solver.scales;
    // An eigenvector has only half as many correct digits as its eigenvalue, so the
    // tolerance is squared.
    const auto [values, candidates, converged] =
        improve_modes({2, n_tracked_modes, printed_accuracy * printed_accuracy});
    Vector mode = zero_like(scales.metric);
    for (unsigned int i = 0; i < values.size(); ++i)
      if (values[i] - values[0] <= printed_accuracy * std::abs(values[0]))
        mode.add(scales.product(candidates[i], scales.orientation), candidates[i]);
    return mode;
  }

  std::optional<Vector> break_symmetry(const Objective &unfrozen,
                                       const Vector &x,
                                       LinearSolver &solver,
                                       std::vector<Vector> modes)
  {
    const Objective objective = unfrozen.frozen_at(x);
    StabilityTest test(objective, x, Variations::restricted, solver, modes);
    test.is_stable(); // Called only for the guess that it adds to `modes`.
    Vector mode = test.critical_mode();
    if (test.is_lowest_mode_stable())
      return std::nullopt;
    mode /= solver.scales.largest_strain(mode);

    Vector gradient;
    objective.linearize(x, gradient);
    if (objective.contact)
      objective.contact->add_gradient(x, gradient);
    const double curvature = test.lowest_eigenvalue() * solver.scales.product(mode, mode);
    // The distance along the mode from the stationary point to x, as a strain, is the
    // slope over the curvature.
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
    const double unit = 1 / minimiser.solver.scales.largest_strain(mode);
    const double noise = minimiser.least_gain(state.value);

    struct Lowest
    {
      double value;
      double amplitude = 0;
    };
    Lowest whole{state.value};
    Lowest without_dissipation{state.value - objective.dissipation(state.x)};
    for (const double sign : {1., -1.})
      for (double strain = 1; 2 * strain > faint_strain; strain /= 2) {
        const double amplitude = sign * strain * unit;
        const Vector x = plus_multiple(state.x, amplitude, mode);
        const double value = objective.value(x);
        // The positive direction is scanned first, and wins between mirror images: see
        // mirror_handicap.
        const auto compare = [&](Lowest &lowest, const double candidate) {
          const double gain = sign * lowest.amplitude < 0 ? state.value - whole.value : 0;
          if (candidate < lowest.value - noise - mirror_handicap * gain)
            lowest = {candidate, amplitude};
        };
        compare(whole, value);
        compare(without_dissipation, value - objective.dissipation(x));
      }

    // Along a straight line the other modes cannot relax, so a lower state may lie far
    // out even though the dissipation makes the objective rise along the line. The first
    // start therefore lies beyond the lowest point of the objective without dissipation,
    // at band_strain if the limits on the overshoot allow.
    std::vector<Vector> starts;
    if (const double size = std::abs(without_dissipation.amplitude);
        variations == Variations::free && size > std::abs(whole.amplitude))
      starts.push_back(
          plus_multiple(state.x,
                        without_dissipation.amplitude *
                            std::clamp(band_strain * unit / size, 2., largest_overshoot),
                        mode));
    // A straight line stretches a slender body, which hides nearly all the energy that
    // bending releases. So such a body also gets a start further out than the lowest
    // point of the line.
    if (minimiser.options.flexibility > 1 &&
        std::abs(whole.amplitude) < small_strain * unit)
      starts.push_back(plus_multiple(
          state.x, std::copysign(2 * small_strain * unit, whole.amplitude), mode));
    if (whole.amplitude != 0)
      starts.push_back(plus_multiple(state.x, whole.amplitude, mode));
    if (known)
      starts.push_back(*known);

    // With friction, the two states have different frozen objectives, and the gain is the
    // mean of the gains in the two (the trapezoidal rule).
    const auto gain_of = [&](const Minimum &lower) {
      return objective.has_friction() ? (state.value - objective.value(lower.x) +
                                         lower.objective.value(state.x) - lower.value) /
                                            2
                                      : state.value - lower.value;
    };
    // The energy that a slender body releases by buckling may be lost in round-off. If
    // its state is not a local minimum, a clearly different equilibrium is therefore
    // accepted even without a measurable gain.
    const bool needs_gain = minimiser.options.flexibility == 1;
    for (const Vector &start : starts)
      if (Minimum lower = minimiser.minimise(objective, start); lower) {
        const double way =
            minimiser.solver.scales.largest_strain(plus_multiple(lower.x, -1, state.x));
        const double gain = gain_of(lower);
        // A gain counts only if the state has moved. The work of a follower pressure
        // depends on the path, and can show a gain after a path that returns to its
        // start.
        if (gain > noise ? way > sqrt_epsilon
                         : !needs_gain && variations == Variations::restricted &&
                               gain > -noise && way > faint_strain)
          return {std::move(lower), true};
      }
    return {std::nullopt, whole.amplitude != 0};
  }
} // namespace kinkband
