#include <kinkband/evolution/mechanical_setting.h>
#include <kinkband/evolution/onset_locator.h>
#include <kinkband/evolution/predictor.h>
#include <kinkband/evolution/step_solver.h>

namespace kinkband
{
  namespace
  {
    /// Each one lowers the energy, so that more would only be round-off going in circles.
    constexpr unsigned int max_departures = 50;
    /// A step that ends this far from its prediction has jumped.
    constexpr double jump_strain = 0.1;
    /// With a free-slip eigenvalue this far below zero, in units of the modulus, negative
    /// curvature means a jump and not a fork.
    constexpr double metastable_depth = 1e-3;

    /// A body is taken to be held unless the drag on it carries this share of the loads.
    constexpr double largest_drag_share = 1e-3;

    bool has_run_away(const Objective &objective,
                      const Vector &x,
                      const Vector &forces,
                      const Mask &is_slip)
    {
      if (!objective.contact)
        return false;
      Vector drag = moved(x, -1, objective.anchor);
      drag.scale(objective.damping);
      clear_entries(drag, is_slip);
      const double load = forces.l1_norm();
      return load > 0 && drag.l1_norm() > largest_drag_share * load;
    }

    const char *cause_of(const Minimum::Status status)
    {
      switch (status) {
      case Minimum::Status::inadmissible_start:
        return "the motion of the supports inverts a cell";
      case Minimum::Status::iteration_limit:
        return "the minimisation has not converged within Solver/Newton iterations";
      default:
        return "the line search finds no lower energy";
      }
    }
  } // namespace

  StepSolver::StepSolver(const Step &step)
      : step(step)
      , adaptation(this->step)
  {
  }

  StepSolution StepSolver::solve(const std::optional<Vector> &guess,
                                 const Coarsening coarsening,
                                 const std::optional<Leash> &leash)
  {
    // 1. Predictor.
    StepSolution solution = start_from(guess ? *guess : predict());
    std::optional<StabilityCheck> stability(step);

    for (unsigned int pass = 0; pass < max_departures + adaptation.n_changes(); ++pass) {
      // 2. Newton's method.
      const Equilibrium equilibrium = equilibrate(solution, leash);
      solution.x = equilibrium.state.x;
      solution.final_objective = equilibrium.state.final_objective;
      solution.stray_descent += equilibrium.state.stray_descent;

      // 3. The free-slip test.
      const FreeSlipVerdict verdict = stability->test_free_slip(equilibrium);
      solution.lowest_eigenvalue = verdict.lowest_eigenvalue;

      // 4. Refinement.
      if (adaptation.adapt(solution, pass == 0 ? coarsening : Coarsening::barred)) {
        reconsider(solution, guess.has_value());
        stability.emplace(step);
        continue;
      }

      // 5. The way to a lower state, with the times of these events.
      const OnsetLocator locator{step, equilibrium};
      if (step.parameters.solver.reports_free_slip && !step.is_initial() &&
          !verdict.is_stable && std::isnan(solution.instability_time))
        solution.instability_time = locator.instability_time();
      const auto departure = stability->find_departure(equilibrium, verdict);
      if (!departure) {
        solution.has_new_mesh = adaptation.n_changes() > 0;
        return solution;
      }
      if (departure->variations == Variations::free)
        solution.has_crossed_barrier |= !departure->is_slight;
      else if ((solution.stray_descent += departure->descent) >
               leash.value_or(Leash()).descent)
        throw BranchEnd();
      if (std::isnan(solution.onset_time))
        solution.onset_time = locator.onset_time(departure->variations, departure->mode,
                                                 solution.instability_time);
      solution.x = departure->x;
      solution.has_escaped = true;
    }
    throw step.failure(StabilityCheck::no_stable_state, solution.x);
  }

  Vector StepSolver::predict() const
  {
    IncrementalProblem &problem = *step.problem;
    if (step.is_initial())
      return initial_slip(problem.discretization.space, step.parameters.initial_state);
    return kinkband::predict(problem, step.trajectory.states, step.time);
  }

  StepSolution StepSolver::start_from(Vector x) const
  {
    StepSolution solution{std::move(x)};
    if (!step.is_initial()) {
      solution.instability_time = step.previous().record.instability_time;
      solution.onset_time = step.previous().record.onset_time;
    }
    return solution;
  }

  Equilibrium StepSolver::equilibrate(StepSolution &solution,
                                      const std::optional<Leash> &leash) const
  {
    IncrementalProblem &problem = *step.problem;
    Vector x = problem.fitted(solution.x, step.time);
    const Objective objective = step.is_initial()
                                    ? problem.elastic_objective(x, step.time)
                                    : problem.objective(step.previous(), step.time);

    Minimum state = leash ? problem.minimiser.follow(objective, x, *leash)
                          : pass_forks(objective, x, solution);
    if (state.status == Minimum::Status::strayed ||
        state.status == Minimum::Status::not_convex)
      throw BranchEnd();
    if (!state)
      throw step.failure(cause_of(state.status), state.x);
    if (problem.setting.largest_strain(moved(state.x, -1, objective.anchor)) > 1 &&
        has_run_away(objective, state.x, problem.forces(state.x, step.time),
                     slip_unknowns(problem.discretization.space)))
      throw StepFailure("the loads drive the body away, and the walls do not hold it");
    return {objective, std::move(state)};
  }

  Minimum StepSolver::pass_forks(const Objective &objective,
                                 const Vector &start,
                                 StepSolution &solution) const
  {
    IncrementalProblem &problem = *step.problem;
    const Minimiser &minimiser = problem.minimiser;
    if (step.is_initial() || step.previous().record.lowest_eigenvalue <
                                 -metastable_depth * problem.setting.modulus)
      return minimiser.minimise(objective, start);

    Minimum state = minimiser.minimise_while_convex(objective, start);
    if (state.status != Minimum::Status::not_convex)
      return state;
    const auto push =
        choose_side(objective, state.x, problem.solver, step.trajectory.modes);
    if (push)
      note_fork({objective, state}, *push, solution);
    state = minimiser.minimise(objective, push ? moved(state.x, 1, *push) : state.x);
    state.stray_descent = objective.value(start) - state.value;
    return state;
  }

  // Round-off decides whether Newton's method notices a symmetric saddle or converges to
  // it. The events are to be the same either way.
  void StepSolver::note_fork(const Equilibrium &saddle,
                             const Vector &mode,
                             StepSolution &solution) const
  {
    const LinearSolver::Aside aside(step.problem->solver);
    const SolverParameters &solver = step.parameters.solver;
    const OnsetLocator locator{step, saddle};
    if (solver.reports_free_slip && std::isnan(solution.instability_time))
      solution.instability_time = locator.instability_time();
    const Variations variations = solver.solution_concept == SolutionConcept::local
                                      ? Variations::restricted
                                      : Variations::free;
    if (std::isnan(solution.onset_time))
      solution.onset_time =
          locator.onset_time(variations, mode, solution.instability_time);
    solution.has_passed_fork = true;
  }

  // A jump that a coarser mesh has made is not to decide the branch on this one.
  void StepSolver::reconsider(StepSolution &solution, const bool is_guessed) const
  {
    Vector predicted = predict();
    const double distance =
        step.problem->setting.largest_strain(moved(predicted, -1, solution.x));
    if (step.is_initial() || (!is_guessed && distance > jump_strain))
      solution = start_from(std::move(predicted));
  }
} // namespace kinkband
