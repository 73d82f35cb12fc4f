#include <kinkband/evolution/bookkeeping.h>
#include <kinkband/evolution/mesh_adaptation.h>
#include <kinkband/evolution/predictor.h>
#include <kinkband/evolution/solve_whole_step.h>
#include <kinkband/evolution/step_solver.h>
#include <kinkband/solver/strain_scales.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  std::optional<StepSolution> solve_whole_step(const Step &step, WholeStepOptions options)
  {
    AdaptiveProblem &problem = step.problem;
    std::vector<Vector> &modes = problem.trajectory.modes;
    const auto predictor = [&] {
      return step.previous != nullptr ? predict(step, problem.trajectory.states)
                                      : initial_slip(problem->discretization.space,
                                                     problem->parameters.initial_state);
    };
    // A step that is not kept must leave the mesh and the modes as they were. The
    // snapshot for that is taken only if the mesh is about to change. The solver has
    // altered the modes by then, so the old ones are swapped in for it.
    std::vector<Vector> modes_before = modes;
    std::optional<Snapshot> mesh_before;
    const std::optional<Record> refined_before =
        step.previous != nullptr ? step.previous->findings.refined_at : std::nullopt;
    const auto remember_mesh = [&] {
      modes.swap(modes_before);
      if (!mesh_before)
        mesh_before = problem.snapshot();
      modes.swap(modes_before);
    };

    unsigned int n_changes = 0;
    const auto review = [&](StepSolution &solution) {
      if (!adapt_mesh(step, modes, solution,
                      std::exchange(options.may_coarsen, false) ? Adaptation::any
                                                                : Adaptation::refining,
                      n_changes, remember_mesh))
        return StepSolver::Review::accept;
      // The solver normally restarts from the solution that was transferred to the new
      // mesh. If that is far from the predictor, the step has jumped on the old mesh. It
      // then restarts from the predictor, so that the old mesh does not choose the
      // branch.
      Vector x = predictor();
      if (step.previous == nullptr ||
          (!options.start && problem->scales.largest_strain(
                                 plus_multiple(x, -1, solution.minimum.x)) > band_strain))
        solution = step.unsolved(std::move(x));
      return StepSolver::Review::restart;
    };

    StepSolution solution = StepSolver(step, modes, {{}, 0, review})
                                .solve(options.start ? *options.start : predictor());
    if (!solution && solution.failure != IncrementalProblem::not_held)
      solution.failure +=
          "; " + describe_compression(problem->discretization.space, solution.minimum.x);
    const bool is_kept = solution && (!options.is_wanted || options.is_wanted(solution));
    if (!is_kept && mesh_before) {
      problem.roll_back(*mesh_before);
      if (step.previous != nullptr)
        problem.trajectory.states.back().findings.refined_at = refined_before;
    } else if (!is_kept)
      modes.swap(modes_before);
    return is_kept || !solution ? std::optional(std::move(solution)) : std::nullopt;
  }

  std::optional<StepFailure> start_path(AdaptiveProblem &problem)
  {
    Path &path = problem.trajectory.states;
    Assert(path.empty(), dealii::ExcMessage("The path has been started already."));
    const Parameters &parameters = problem->parameters;
    std::vector<CoarseSpot> unresolved_data = resolve_data(problem);
    const Step step(problem, nullptr, 0);
    StepSolution solution = solve_whole_step(step, {}).value();
    // Until the walls grip it, a body under pressure is held by a stiff artificial drag
    // (see IncrementalProblem::with_loads()), which distorts the first solution. A second
    // solve starts from that solution, with the drag anchored there.
    if (solution && parameters.has_pressure() && !parameters.walls.empty())
      solution = solve_whole_step(step, {solution.minimum.x}).value();
    if (!solution)
      return StepFailure{0, solution.failure};

    if (solution.has_new_mesh)
      unresolved_data = check_data_only(problem);
    path.push_back(initial_state(*problem, solution));
    // The slip has been held so far. Continuation releases it by settling the state.
    path.back().is_settled = parameters.time.has_whole_steps;
    for (const CoarseSpot &spot : unresolved_data)
      path.back().findings.note(spot, 0, parameters.refinement.accuracy);
    return std::nullopt;
  }
} // namespace kinkband
