#include <kinkband/events/locate.h>
#include <kinkband/evolution/bookkeeping.h>
#include <kinkband/evolution/loss_of_stability.h>
#include <kinkband/evolution/step_interior.h>

namespace kinkband
{
  namespace
  {
    /// A function that is positive for a stable state, and negative for an unstable one.
    using StabilityMeasure = std::function<double(const Minimum &)>;

    /// The lowest eigenvalue of the Hessian, as a StabilityMeasure. It is not a number
    /// for a state at which Newton's method has failed. Each call starts from the modes
    /// of the call before, and the first from `guesses`.
    StabilityMeasure lowest_eigenvalue(LinearSolver &solver,
                                       const Variations variations,
                                       std::vector<Vector> guesses)
    {
      return [&solver, variations, guesses](const Minimum &state) mutable {
        if (!state && state.status != Minimum::Status::stopped)
          return not_known;
        StabilityTest test(state.objective, state.x, variations, solver, guesses);
        test.critical_mode();
        return test.lowest_eigenvalue();
      };
    }

    /// Approaches the fraction `goal` of a step through a sequence of equilibria, each
    /// started from those before it. The stride is halved where Newton's method fails.
    /// Returns the largest fraction at which it has converged.
    double walk_towards(const double goal, StepInterior &interior)
    {
      double reached = 0;
      for (double length = goal; reached < goal && length > event_resolution * goal;)
        if (const double share = std::min(reached + length, goal);
            interior.minimum_at(share)) {
          reached = share;
          length *= 2;
        } else
          length = (share - reached) / 2;
      return reached;
    }

    /// The record of the state within a step at which the measure passes through zero.
    /// `end` is the unstable end of the step. The result is empty within a jump, and if
    /// all equilibria of the step turn out to be stable.
    std::optional<Record>
    locate_loss(const Step &step, const Minimum &end, const StabilityMeasure &measure)
    {
      if (step.previous == nullptr)
        return initial_state(*step.problem, {end}).record;
      // The states within a jump are no equilibria, so no event is located among them.
      if (step.previous->viscosity > 0)
        return std::nullopt;
      if (step.time == step.previous->time())
        return next_state(step, end).record;

      const LinearSolver::Aside aside(step.problem->solver);
      StepInterior interior(step, end);
      const Indicator indicator = [&](const double share) {
        return measure(interior.minimum_at(share));
      };
      double share = locate(indicator);
      // If `end` is no equilibrium, the Hessian may have been indefinite only because of
      // a poor initial guess. The zero is therefore approached through equilibria, and
      // counts only if the state just beyond it is still unstable. If it is stable, the
      // search goes on from there. If the equilibria end earlier, the event lies there.
      while (!end && share > 0) {
        const double before = share * (1 - 2 * event_resolution);
        if (const double reached = walk_towards(before, interior); reached < before) {
          share = reached;
          break;
        }
        const double beyond = std::min(share * (1 + 2 * event_resolution), 1.);
        if (!(indicator(beyond) > 0))
          break;
        if (beyond == 1)
          return std::nullopt;
        share = locate(indicator, beyond);
      }
      return share == 0 ? step.previous->record
                        : next_state(step.part(share), interior.minimum_at(share)).record;
    }
  } // namespace

  void locate_free_instability(const Step &step,
                               const std::vector<Vector> &modes,
                               StepSolution &solution)
  {
    std::optional<Record> &event = solution.stability.free_instability;
    if (!event && step.previous != nullptr &&
        step.problem->parameters.solver.reports_free_slip)
      event =
          locate_loss(step, solution.minimum,
                      lowest_eigenvalue(step.problem->solver, Variations::free, modes));
  }

  void locate_bifurcation(const Step &step,
                          const Variations variations,
                          const Vector &mode,
                          StepSolution &solution)
  {
    auto &[instability, bifurcation] = solution.stability;
    if (bifurcation)
      return;

    // With the sticking slip held, the bifurcation is the zero of the lowest eigenvalue.
    // With the slip free, the dissipation still holds the state for a while after that
    // zero. The bifurcation is then the first state from which escape() finds a lower
    // one, which `is_held` indicates. But if the zero lies at most one step's length
    // before this step, that delay is ignored, and the zero is taken.
    const auto is_held = [&](const Minimum &state) {
      const bool is_left = state
                               ? escape(state, mode, variations, step.problem->minimiser)
                                     .lower_state.has_value()
                               : state.status == Minimum::Status::stopped;
      return is_left ? -1. : 1.;
    };
    if (variations == Variations::restricted)
      bifurcation =
          locate_loss(step, solution.minimum,
                      lowest_eigenvalue(step.problem->solver, variations, {mode}));
    else if (instability && instability->time >= step.part(-1).time)
      bifurcation = instability;
    else
      bifurcation = locate_loss(step, solution.minimum, is_held);

    // A body that its walls have let go again may tip or slide on them. That is no
    // bifurcation.
    const EventRules &events = step.problem->events;
    if (bifurcation && events.has_walls && !events.is_loaded(*bifurcation) &&
        step.previous != nullptr)
      if (const std::optional<Record> &highest = step.previous->findings.ultimate;
          highest && events.is_loaded(*highest))
        bifurcation.reset();
  }
} // namespace kinkband
