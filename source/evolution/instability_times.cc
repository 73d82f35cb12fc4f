// The members of StepSolver that date a loss of stability within the step.
#include <kinkband/evolution/events.h>
#include <kinkband/evolution/step_solver.h>

namespace kinkband
{
  void StepSolver::date_instability(StepSolution &solution) const
  {
    if (parameters.reports_free_slip && !options.is_local && step.previous != nullptr &&
        std::isnan(solution.instability_time))
      solution.instability_time =
          time_of_zero_eigenvalue(solution.minimum, Variations::free, modes);
  }

  void StepSolver::date_onset(StepSolution &solution,
                              const Variations variations,
                              const Vector &mode) const
  {
    if (options.is_local || !std::isnan(solution.onset_time))
      return;

    const auto holds = [&](const double share) {
      const Minimum state = solve_part(solution.minimum, share);
      return state.status == Minimum::Status::stopped ||
                     (state && escape(state, mode, variations, step.problem->minimiser)
                                   .lower_state)
                 ? -1.
                 : 1.;
    };
    if (step.previous == nullptr)
      solution.onset_time = step.time;
    else if (variations == Variations::restricted)
      solution.onset_time = time_of_zero_eigenvalue(solution.minimum, variations, {mode});
    // A barrier that delays the escape by less than a step is left out of account.
    else if (solution.instability_time >= step.part(-1).time)
      solution.onset_time = solution.instability_time;
    else
      solution.onset_time = step.part(locate(holds)).time;
  }

  double StepSolver::time_of_zero_eigenvalue(const Minimum &end,
                                             const Variations variations,
                                             std::vector<Vector> guesses) const
  {
    const auto eigenvalue = [&](const double share) {
      const Minimum state = solve_part(end, share);
      if (!state && state.status != Minimum::Status::stopped)
        return not_known;
      StabilityTest test(state.objective, state.x, variations, step.problem->solver,
                         guesses);
      test.critical_mode();
      return test.lowest_eigenvalue();
    };
    return step.part(locate(eigenvalue)).time;
  }

  // It stops at negative curvature if the whole step has.
  Minimum StepSolver::solve_part(const Minimum &end, const double share) const
  {
    IncrementalProblem &problem = *step.problem;
    const Step part = step.part(share);
    const Vector &x = step.previous->x;
    const Vector start = problem.fitted(moved(x, share, moved(end.x, -1, x)), part.time);
    return end ? problem.minimiser.minimise(part.objective(), start)
               : problem.minimise_while_convex(part.objective(), start);
  }
} // namespace kinkband
