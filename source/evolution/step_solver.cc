#include <kinkband/discretization/error_estimate.h>
#include <kinkband/evolution/onset.h>
#include <kinkband/evolution/predictor.h>
#include <kinkband/evolution/step_solver.h>
#include <kinkband/evolution/trouble_spot.h>

namespace kinkband
{
  namespace
  {
    constexpr unsigned int max_escapes = 50;
    /// A step that ends this far from its prediction has jumped.
    constexpr double jump_strain = 0.1;
    /// An escape that ends this near to where it began has found no other branch.
    constexpr double nearby_strain = 5e-3;
  } // namespace

  StepSolver::StepSolver(const Parameters &parameters,
                         AdaptiveProblem &problem,
                         Trajectory &trajectory,
                         const double time,
                         const bool may_coarsen)
      : parameters(parameters)
      , problem(problem)
      , trajectory(trajectory)
      , time(time)
      , is_initial(trajectory.states.empty())
      , may_coarsen(may_coarsen)
      , modes_before(trajectory.modes)
  {
  }

  void StepSolver::undo()
  {
    if (before_adaptation)
      problem.roll_back(*before_adaptation);
    else
      trajectory.modes.swap(modes_before);
  }

  Objective StepSolver::objective(const Vector &x) const
  {
    return is_initial ? problem->elastic_objective(x, time)
                      : problem->objective(trajectory.states.back(), time);
  }

  Vector StepSolver::initial_guess() const
  {
    if (is_initial)
      return initial_slip(problem->discretization.space, parameters.initial_state);
    const Objective step = problem->objective(trajectory.states.back(), time);
    return predict(*problem, step, trajectory.states, time);
  }

  Minimum StepSolver::minimise(const Objective &objective, Vector start) const
  {
    // Far into the metastable range, negative curvature means a jump, and not a fork.
    const bool may_fork =
        !is_initial && !(trajectory.states.back().record.lowest_eigenvalue <
                         -1e-3 * problem->setting.modulus);
    const Minimiser &minimiser = problem->minimiser;
    Minimum state = may_fork
                        ? minimiser.minimise_while_convex(objective, std::move(start))
                        : minimiser.minimise(objective, std::move(start));
    if (state.status == Minimum::Status::not_convex)
      state = minimiser.minimise(
          objective, choose_side(objective, state.x, problem->solver, trajectory.modes));
    if (state)
      return state;
    const char *cause =
        state.status == Minimum::Status::inadmissible_start
            ? "the motion of the supports inverts a cell"
        : state.status == Minimum::Status::iteration_limit
            ? "the minimisation has not converged within Solver/Newton iterations"
            : "the line search finds no lower energy";
    throw StepFailure(cause + describe_trouble_spot(problem->discretization, state.x));
  }

  bool StepSolver::is_stable(StabilityTest &test, const Vector &x) const
  {
    if (const auto verdict = test.is_stable())
      return *verdict;
    throw StepFailure("the linear solver of the stability test has not converged" +
                      describe_trouble_spot(problem->discretization, x));
  }

  StepSolution StepSolver::start_from(Vector x) const
  {
    StepSolution solution{std::move(x)};
    solution.has_new_mesh = n_adaptations > 0;
    if (!is_initial) {
      solution.instability_time = trajectory.states.back().record.instability_time;
      solution.onset_time = trajectory.states.back().record.onset_time;
    }
    return solution;
  }

  StepSolution StepSolver::solve(const std::optional<Vector> &guess)
  {
    StepSolution solution = start_from(guess ? *guess : initial_guess());
    const bool tests_free_slip =
        parameters.solver.solution_concept != SolutionConcept::local;

    for (unsigned int pass = 0; pass < max_escapes + n_adaptations; ++pass) {
      solution.x = problem->fitted(solution.x, time);
      const Objective step = objective(solution.x);
      const Minimum state = minimise(step, solution.x);
      solution.x = state.x;
      solution.value = state.value;

      bool is_free_stable = false;
      Vector free_mode;
      if (!is_initial) {
        StabilityTest test(step, state.x, Variations::free, problem->solver,
                           trajectory.modes);
        is_free_stable = is_stable(test, state.x) && test.is_lowest_mode_stable();
        solution.lowest_eigenvalue = test.lowest_eigenvalue();
        if (!is_free_stable && tests_free_slip && !has_fallen_back)
          free_mode = test.critical_mode();
      }
      if (adapt_mesh(solution)) {
        // A jump that the coarser mesh has made is not to decide the branch on this one.
        Vector predicted = initial_guess();
        if (is_initial || (!guess && problem->setting.largest_strain(
                                         moved(predicted, -1, solution.x)) > jump_strain))
          solution = start_from(std::move(predicted));
        continue;
      }
      if (is_free_stable)
        return solution;

      if (!is_initial && std::isnan(solution.instability_time))
        solution.instability_time = BranchSegment{*problem, trajectory.states.back(),
                                                  time, state.x, trajectory.modes}
                                        .locate_instability(Variations::free);
      if (free_mode.size() > 0 &&
          leave(step, state, Variations::free, free_mode, solution))
        continue;

      // Slip resistance or viscosity may hold the state. It must be a local minimum.
      std::vector<Vector> modes = trajectory.modes;
      StabilityTest test(step, state.x, Variations::restricted, problem->solver, modes);
      // Right after a bifurcation, the next kink may be so near that the way down to it
      // is lost in round-off.
      if (is_stable(test, state.x) ||
          !leave(step, state, Variations::restricted, test.critical_mode(), solution))
        return solution;
    }
    throw unstable_state(solution.x);
  }

  StepFailure StepSolver::unstable_state(const Vector &x) const
  {
    return StepFailure(
        "the equilibrium is unstable, and no stable one was found below it" +
        describe_trouble_spot(problem->discretization, x));
  }

  bool StepSolver::leave(const Objective &objective,
                         const Minimum &state,
                         const Variations variations,
                         const Vector &mode,
                         StepSolution &solution)
  {
    const auto [lower, has_seen_lower] =
        escape(objective, state, mode, variations, problem->minimiser);
    if (!lower && has_seen_lower)
      throw unstable_state(state.x);
    if (!lower)
      return false;
    has_fallen_back |=
        variations == Variations::free &&
        problem->setting.largest_strain(moved(lower->x, -1, state.x)) < nearby_strain;
    solution.x = lower->x;
    solution.has_escaped = true;
    may_coarsen = false;
    if (!std::isnan(solution.onset_time))
      return true;

    if (is_initial) {
      solution.onset_time = time;
      return true;
    }
    const State &previous = trajectory.states.back();
    BranchSegment branch{*problem, previous, time, state.x, {mode}};
    // A barrier that delays the escape by less than a step is left out of account.
    const bool is_prompt = solution.instability_time >= 2 * previous.time() - time;
    solution.onset_time = variations == Variations::restricted
                              ? branch.locate_instability(variations)
                          : is_prompt ? solution.instability_time
                                      : branch.locate_escape(mode);
    return true;
  }

  bool StepSolver::adapt_mesh(StepSolution &solution)
  {
    const RefinementParameters &refinement = parameters.refinement;
    if (refinement.levels == 0)
      return false;
    ErrorEstimate estimate(problem->discretization, solution.x);
    solution.error_estimate = estimate.relative_error;
    if (n_adaptations > 2 * refinement.levels)
      return false;

    // Before there are bands, only the mode shows whether the mesh locks. It counts once
    // its error is large enough to hide a negative eigenvalue.
    if (parameters.solver.solution_concept != SolutionConcept::local &&
        std::isnan(solution.onset_time) && !trajectory.modes.empty()) {
      const ErrorEstimate of_mode(problem->discretization, trajectory.modes.front());
      const double uncertainty = 4 * of_mode.error;
      if (solution.lowest_eigenvalue < uncertainty)
        for (std::size_t cell = 0; cell < estimate.cell_errors.size(); ++cell)
          estimate.cell_errors[cell] += of_mode.cell_errors[cell];
      const double loss_by_coarsening = std::pow(4, problem->discretization.space.degree);
      may_coarsen &= solution.lowest_eigenvalue > loss_by_coarsening * uncertainty;
    }

    const auto marks = mark_cells(problem->discretization.space, estimate.cell_errors,
                                  refinement, may_coarsen);
    if (!marks)
      return false;
    if (!before_adaptation) {
      trajectory.modes.swap(modes_before);
      before_adaptation = problem.snapshot();
      trajectory.modes.swap(modes_before);
    }
    problem.adapt(*marks, solution.x);
    ++n_adaptations;
    has_fallen_back = false;
    solution.has_new_mesh = true;
    may_coarsen = false;
    return true;
  }
} // namespace kinkband
