#include <kinkband/evolution/stability_check.h>

namespace kinkband
{
  namespace
  {
    /// Distinct branches lie further apart than this.
    constexpr double nearby_strain = 5e-3;
  } // namespace

  StabilityCheck::StabilityCheck(const Step &step)
      : step(step)
  {
  }

  bool StabilityCheck::passes(StabilityTest &test, const Vector &x) const
  {
    if (const auto verdict = test.is_stable())
      return *verdict;
    throw step.failure("the linear solver of the stability test has not converged", x);
  }

  FreeSlipVerdict StabilityCheck::test_free_slip(const Equilibrium &equilibrium) const
  {
    const SolverParameters &solver = step.parameters.solver;
    const bool is_local = solver.solution_concept == SolutionConcept::local;
    if (step.is_initial() || (is_local && !solver.reports_free_slip))
      return {};
    const auto &[objective, state] = equilibrium;
    StabilityTest test(objective, state.x, Variations::free, step.problem->solver,
                       step.trajectory.modes);
    FreeSlipVerdict verdict;
    verdict.is_stable = passes(test, state.x) && test.is_lowest_mode_stable();
    verdict.lowest_eigenvalue = test.lowest_eigenvalue();
    if (!verdict.is_stable && n_futile_searches == 0 && !is_local)
      verdict.mode = test.critical_mode();
    return verdict;
  }

  std::optional<Departure> StabilityCheck::find_departure(const Equilibrium &equilibrium,
                                                          const FreeSlipVerdict &verdict)
  {
    if (verdict.is_stable)
      return std::nullopt;
    const auto &[objective, state] = equilibrium;
    if (verdict.mode)
      if (auto departure = descend(equilibrium, Variations::free, *verdict.mode)) {
        n_futile_searches += departure->is_slight ? 1 : 0;
        return departure;
      }

    // Slip resistance or viscosity may hold the state. It must be a local minimum.
    std::vector<Vector> modes = step.trajectory.modes;
    StabilityTest test(objective, state.x, Variations::restricted, step.problem->solver,
                       modes);
    if (passes(test, state.x))
      return std::nullopt;
    // Right after a bifurcation, the next kink may be so near that the way down to it is
    // lost in round-off. The state then stands.
    return descend(equilibrium, Variations::restricted, test.critical_mode());
  }

  std::optional<Departure> StabilityCheck::descend(const Equilibrium &equilibrium,
                                                   const Variations variations,
                                                   Vector mode) const
  {
    auto [lower, has_seen_lower] = escape(equilibrium.objective, equilibrium.state, mode,
                                          variations, step.problem->minimiser);
    if (lower) {
      const double distance =
          step.problem->setting.largest_strain(moved(lower->x, -1, equilibrium.state.x));
      return Departure{variations, std::move(mode), std::move(lower->x),
                       equilibrium.state.value - lower->value, distance < nearby_strain};
    }
    if (has_seen_lower)
      throw step.failure(no_stable_state, equilibrium.state.x);
    return std::nullopt;
  }
} // namespace kinkband
