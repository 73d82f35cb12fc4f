#include <kinkband/adaptivity/band_resolution.h>
#include <kinkband/adaptivity/error_estimate.h>
#include <kinkband/evolution/mesh_adaptation.h>

namespace kinkband
{
  bool adapt_mesh(const Step &step,
                  const std::vector<Vector> &modes,
                  StepSolution &solution,
                  const Adaptation allowed,
                  unsigned int &n_changes,
                  const std::function<void()> &before_change)
  {
    const Parameters &parameters = step.problem->parameters;
    const RefinementParameters &refinement = parameters.refinement;
    if (refinement.levels == 0)
      return false;

    const Discretization &discretization = step.problem->discretization;
    ErrorEstimate estimate(discretization, solution.minimum.x);
    solution.error_estimate = estimate.relative_error;
    // One change reaches each level, and one follows a band that the level has moved.
    if (allowed == Adaptation::none || n_changes > 2 * refinement.levels)
      return false;

    bool may_coarsen = allowed == Adaptation::any;
    if (parameters.solver.solution_concept != SolutionConcept::local &&
        std::isnan(solution.onset_time) && !modes.empty())
      may_coarsen &=
          estimate.add_mode(discretization, modes.front(), solution.lowest_eigenvalue);
    std::vector<double> coarseness;
    if ((parameters.time.steps_to_jumps || !parameters.time.has_whole_steps) &&
        step.previous != nullptr && !step.previous->findings.has_final_strength()) {
      estimate.add_slip(discretization.space, refinement);
      coarseness = band_coarseness(discretization, step.previous->x,
                                   step.previous->accumulated_slip, solution.minimum.x);
      may_coarsen = false;
    }
    const auto marks = mark_cells(discretization.space, estimate.cell_errors, coarseness,
                                  refinement, may_coarsen);
    if (!marks)
      return false;

    if (before_change)
      before_change();
    solution.minimum.objective = {}; // It refers to the old mesh.
    step.problem.adapt(*marks, solution.minimum.x);
    step.problem->discretization.supports.set_jumps(step.time, solution.minimum.x);
    ++n_changes;
    return true;
  }
} // namespace kinkband
