#include <kinkband/evolution/loss_of_stability.h>
#include <kinkband/evolution/step_solver.h>
#include <kinkband/solver/strain_scales.h>

namespace kinkband
{
  namespace
  {
    /// If the previous state's lowest eigenvalue with all slip free is below minus this
    /// value times the modulus, only the slip resistance holds that state. Negative
    /// curvature in the next step then means a limit point and not a bifurcation, so
    /// pass_bifurcation() is not used.
    constexpr double metastable_depth = 1e-3;

    const char *const no_stable_state =
        "the equilibrium is unstable, and no stable one was found below it";
    const char *const undecided =
        "the linear solver of the stability test has not converged";

    const char *cause_of(const Minimum::Status status)
    {
      switch (status) {
      case Minimum::Status::inadmissible_start:
        return "the motion of the supports inverts a cell";
      case Minimum::Status::no_descent:
        return "the line search finds no lower energy";
      default:
        return "the minimisation has not converged within Solver/Newton iterations";
      }
    }

    /// Stores the cause of a failure in the solution, and returns false.
    bool fail(StepSolution &solution, const char *cause)
    {
      solution.failure = cause;
      return false;
    }

    /// Whether the equilibrium is unstable even with the sticking slip held, and so is no
    /// local minimum.
    bool is_saddle(const Minimum &state, std::vector<Vector> guesses, const Step &step)
    {
      const LinearSolver::Aside aside(step.problem->solver);
      StabilityTest test(state.objective, state.x, Variations::restricted,
                         step.problem->solver, guesses);
      return !test.is_stable().value_or(true);
    }
  } // namespace

  StepSolver::StepSolver(const Step &step, std::vector<Vector> &modes, Options options)
      : step(step)
      , parameters(step.problem->parameters.solver)
      , modes(modes)
      , options(std::move(options))
  {
  }

  StepSolution StepSolver::solve(Vector start)
  {
    StepSolution solution = step.unsolved(std::move(start));
    // Each change of branch lowers the energy, so only round-off could keep this loop
    // going. Solver/Newton iterations serves as a generous limit.
    for (unsigned int n_switches = 0; n_switches < parameters.newton_iterations;) {
      if (!equilibrate(solution) || !test_free_slip(solution))
        return solution;

      const Review review = options.review ? options.review(solution) : Review::accept;
      if (review == Review::restart) {
        solution.has_new_mesh = true;
        is_search_futile = false;
        continue;
      }
      // No lower state is sought from a state that is rejected or known to be stable. Nor
      // is one sought within a jump or after a stall, where the state is no equilibrium.
      if (review == Review::reject || step.viscosity > 0 || solution.is_stalled ||
          is_freely_stable)
        return solution;

      if (!options.is_local)
        locate_free_instability(step, modes, solution);
      if (!switch_branch(solution))
        return solution;
      ++n_switches;
    }
    fail(solution, no_stable_state);
    return solution;
  }

  bool StepSolver::equilibrate(StepSolution &solution)
  {
    IncrementalProblem &problem = *step.problem;
    const Vector x = problem.fitted_to_supports(solution.minimum.x, step.time);
    const Objective objective = step.previous != nullptr
                                    ? step.objective()
                                    : problem.elastic_objective(x, step.time);
    const bool may_bifurcate = !options.monitor && step.previous != nullptr &&
                               parameters.minimisation == Minimisation::simultaneous &&
                               !(step.previous->record.lowest_eigenvalue <
                                 -metastable_depth * problem.scales.modulus);
    Minimiser::Options accuracy = problem.minimiser.options;
    accuracy.needs_convexity = options.needs_convexity;
    accuracy.rough = options.rough;
    solution.minimum =
        may_bifurcate
            ? pass_bifurcation(objective, x, solution)
            : Minimiser(problem.solver, accuracy).minimise(objective, x, options.monitor);
    solution.has_met_instability |= solution.minimum.has_met_concavity;
    const Minimum &reached = solution.minimum;
    solution.is_stalled = reached.status == Minimum::Status::stopped &&
                          objective.has_friction() &&
                          reached.residual < options.stall_tolerance &&
                          !(options.needs_convexity && reached.has_met_concavity);
    if (!solution.minimum && !solution.is_stalled)
      return fail(solution, cause_of(solution.minimum.status));
    return problem.is_held(solution.minimum, step.time) ||
           fail(solution, IncrementalProblem::not_held);
  }

  // Beyond a symmetric bifurcation, round-off decides whether Newton's method notices the
  // negative curvature or converges to the saddle. This function handles the first case,
  // and switch_branch() the second. Both must give the same branch and the same events.
  Minimum StepSolver::pass_bifurcation(const Objective &objective,
                                       const Vector &start,
                                       StepSolution &solution)
  {
    IncrementalProblem &problem = *step.problem;
    Minimum state = problem.minimise_while_convex(objective, start);
    if (state.status != Minimum::Status::stopped)
      return state;

    solution.has_met_instability = true;
    const auto push = break_symmetry(objective, state.x, problem.solver, modes);
    if (push) {
      solution.minimum = state;
      locate_free_instability(step, modes, solution);
      locate_bifurcation(step,
                         parameters.solution_concept == SolutionConcept::local
                             ? Variations::restricted
                             : Variations::free,
                         *push, solution);
    }
    return problem.minimiser.minimise(objective,
                                      push ? plus_multiple(state.x, 1, *push) : state.x);
  }

  bool StepSolver::test_free_slip(StepSolution &solution)
  {
    const bool is_local = parameters.solution_concept == SolutionConcept::local;
    is_freely_stable = false;
    free_mode.reset();
    if (step.previous == nullptr || step.viscosity > 0 || solution.is_stalled ||
        options.is_local || !parameters.has_free_slip_test())
      return true;

    StabilityTest test(solution.minimum.objective, solution.minimum.x, Variations::free,
                       step.problem->solver, modes);
    const std::optional<bool> verdict = test.is_stable();
    if (!verdict)
      return fail(solution, undecided);
    is_freely_stable = *verdict && test.is_lowest_mode_stable();
    solution.lowest_eigenvalue = test.lowest_eigenvalue();
    if (!is_freely_stable && !is_search_futile && !is_local)
      free_mode = test.critical_mode();
    return true;
  }

  bool StepSolver::switch_branch(StepSolution &solution)
  {
    if (free_mode && descend(solution, Variations::free, *free_mode))
      return true;
    if (!solution)
      return false;

    // A state that is unstable with all slip free may still be held by the slip
    // resistance or the viscosity. But under every solution concept it must be a local
    // minimum, which the test with the sticking slip held decides.
    std::vector<Vector> guesses = modes;
    StabilityTest test(solution.minimum.objective, solution.minimum.x,
                       Variations::restricted, step.problem->solver, guesses);
    const std::optional<bool> verdict = test.is_stable();
    if (!verdict)
      return fail(solution, undecided);
    return !*verdict && descend(solution, Variations::restricted, test.critical_mode());
  }

  // Just after a bifurcation, the energy that the unstable mode can release may be below
  // round-off, because slip soon starts or stops along it. escape() then sees no lower
  // energy at all, and the unstable equilibrium is accepted. If escape() has seen a lower
  // energy but has reached no minimum, the step fails.
  bool StepSolver::descend(StepSolution &solution,
                           const Variations variations,
                           const Vector &mode)
  {
    const bool is_free = variations == Variations::free;
    Minimiser::Options search = step.problem->minimiser.options;
    search.is_repeatable = is_free && options.monitor;
    auto [lower, has_seen_lower] =
        escape(solution.minimum, mode, variations, {step.problem->solver, search},
               is_free ? options.known_lower : std::nullopt);
    if (!lower)
      return has_seen_lower && fail(solution, no_stable_state);

    if (is_free) {
      const bool is_slight = step.problem->scales.largest_strain(plus_multiple(
                                 lower->x, -1, solution.minimum.x)) < small_strain;
      is_search_futile |= is_slight;
      // A move to a distant state has normally crossed the barrier of the slip
      // resistance. The exception is a whole step that has converged to a saddle far
      // beyond its bifurcation. A saddle has no barrier around it, and the step must get
      // the same events as it would from pass_bifurcation().
      solution.has_crossed_barrier |=
          !is_slight && (options.monitor || !is_saddle(solution.minimum, modes, step));
    }
    if (!options.is_local)
      locate_bifurcation(step, variations, mode, solution);
    solution.minimum = std::move(*lower);
    solution.has_escaped = solution.has_met_instability = true;
    return true;
  }
} // namespace kinkband
