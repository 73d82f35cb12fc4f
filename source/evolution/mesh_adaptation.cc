#include <kinkband/adaptivity/band_resolution.h>
#include <kinkband/adaptivity/contact_resolution.h>
#include <kinkband/adaptivity/data_resolution.h>
#include <kinkband/adaptivity/energy_error.h>
#include <kinkband/adaptivity/peak_resolution.h>
#include <kinkband/evolution/mesh_adaptation.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  namespace
  {
    /// The accuracy for the checks of data, bands and peaks in a run that has
    /// Refinement/Levels but no Refinement/Accuracy.
    constexpr double accuracy_of_levels = 0.005;

    /// The severity above which a check of the mesh fails in this run.
    double accuracy_of_checks(const RefinementParameters &refinement)
    {
      return refinement.accuracy > 0 ? refinement.accuracy
             : refinement.levels > 0 ? accuracy_of_levels
                                     : accuracy_of_warnings;
    }

    /// Whether the mesh is adapted to the EnergyError of the fields in every step.
    bool follows_energy_error(const RefinementParameters &refinement)
    {
      return refinement.levels > 0 && refinement.accuracy == 0;
    }

    /// Whether the run locates a failure load, so that it is worth checking and refining
    /// the mesh for that load. The paper's scheme does not: it takes whole steps through
    /// its jumps.
    bool aims_at_load(const Parameters &parameters)
    {
      return parameters.refinement.accuracy > 0 || parameters.time.steps_to_jumps ||
             !parameters.time.has_whole_steps;
    }

    /// Whether the load that the run is after is still to be found, so that a finer mesh
    /// could still change it.
    bool is_undecided(const AdaptiveProblem &problem, const Findings &findings)
    {
      const Parameters &parameters = problem->parameters;
      if (parameters.refinement.accuracy > 0)
        return problem.trajectory.history.cycles.status == Cycles::Status::running;
      return aims_at_load(parameters) &&
             (parameters.time.stopping_drop > 0 || !findings.has_final_strength());
    }

    /// Checks the mesh for the solution x of a step: for kink bands and, if the mesh
    /// follows the EnergyError, for the peaks of the criteria that have not been reached.
    Resolution check_step(const Step &step, const Vector &x)
    {
      Assert(step.previous != nullptr, dealii::ExcMessage("The step has no start."));
      const Discretization &discretization = step.problem->discretization;
      const RefinementParameters &refinement = discretization.parameters.refinement;
      const State &previous = *step.previous;
      Resolution resolution(discretization.space, accuracy_of_checks(refinement));
      const Vector accumulated_slip = plus_multiple(
          previous.accumulated_slip, 1,
          slip_distances(discretization.space, plus_multiple(x, -1, previous.x)));

      // A run that cannot refine only warns of the first band that its mesh hides, so it
      // skips this check once it has found one.
      if (refinement.levels > 0 || previous.findings.hidden_band() == nullptr)
        check_bands(discretization, x, accumulated_slip, step.time, resolution);
      if (follows_energy_error(refinement))
        check_peaks(discretization, x, accumulated_slip,
                    previous.findings.open_criteria(discretization.parameters),
                    resolution);
      return resolution;
    }

    /// The marks that bring the EnergyError to Refinement/Tolerance, if any are worth a
    /// new mesh. Until the first bifurcation, the solution concepts `stable` and
    /// `energetic` also need a mesh that resolves the lowest eigenmode.
    std::optional<std::vector<Mark>> follow_energy_error(const Step &step,
                                                         const std::vector<Vector> &modes,
                                                         const StepSolution &solution,
                                                         EnergyError error,
                                                         bool may_coarsen)
    {
      const Discretization &discretization = step.problem->discretization;
      const Parameters &parameters = discretization.parameters;
      if (parameters.solver.solution_concept != SolutionConcept::local &&
          !solution.stability.bifurcation && !modes.empty())
        may_coarsen &=
            error.add_mode(discretization, modes.front(), solution.lowest_eigenvalue);
      return error.marks(discretization.space, parameters.refinement, may_coarsen);
    }
  } // namespace

  std::vector<CoarseSpot> resolve_data(AdaptiveProblem &problem)
  {
    const Parameters &parameters = problem->parameters;
    for (;;) {
      Resolution resolution(problem->discretization.space,
                            accuracy_of_checks(parameters.refinement));
      check_data(parameters, resolution);
      std::vector<Mark> marks = resolution.marks();
      if (!aims_at_load(parameters) || !problem.keep_within_levels(marks) ||
          !problem.is_within_budget(marks))
        return resolution.spots;
      problem.adapt(marks);
    }
  }

  std::vector<CoarseSpot> check_data_only(const AdaptiveProblem &problem)
  {
    Resolution resolution(problem->discretization.space,
                          accuracy_of_checks(problem->parameters.refinement));
    check_data(problem->parameters, resolution);
    return resolution.spots;
  }

  bool adapt_mesh(const Step &step,
                  const std::vector<Vector> &modes,
                  StepSolution &solution,
                  const Adaptation allowed,
                  unsigned int &n_changes,
                  const std::function<void()> &before_change)
  {
    AdaptiveProblem &problem = step.problem;
    const RefinementParameters &refinement = problem->parameters.refinement;
    // The changes for one step are limited to about two for each level: one to reach that
    // level, and one to follow a band that the finer mesh has moved.
    const bool may_change = allowed != Adaptation::none && refinement.levels > 0 &&
                            n_changes <= 2 * refinement.levels;
    const bool needs_checks =
        step.previous != nullptr && is_undecided(problem, step.previous->findings);

    std::optional<std::vector<Mark>> marks;
    if (follows_energy_error(refinement)) {
      EnergyError error(problem->discretization, solution.minimum.x);
      solution.error_estimate = error.relative_error;
      if (may_change)
        marks = follow_energy_error(step, modes, solution, std::move(error),
                                    allowed == Adaptation::any && !needs_checks);
    }

    if (needs_checks && step.is_on_branch()) {
      Resolution resolution = check_step(step, solution.minimum.x);
      const CoarseSpot *known = step.previous->findings.hidden_band();
      for (CoarseSpot &spot : resolution.spots)
        spot.earlier_load =
            known != nullptr ? known->earlier_load : step.previous->record.load;

      // Within a refinement cycle, the mesh is refined only as far as it takes to show a
      // band at all. The next cycle will resolve the bands that matter.
      const double threshold = refinement.accuracy > 0 ? accuracy_of_warnings : 0;
      // A hidden band needs no refinement yet while the load has changed by less than the
      // accuracy since that band became possible. The error of the load cannot exceed
      // that change.
      const auto needs_refinement = [&](const CoarseSpot &spot) {
        return spot.severity > threshold &&
               !(spot.subject == CoarseSpot::Subject::band &&
                 std::abs(spot.earlier_load / solution.load - 1) < resolution.accuracy);
      };
      const bool is_needed =
          std::any_of(resolution.spots.begin(), resolution.spots.end(), needs_refinement);
      if (std::vector<Mark> more = resolution.marks(threshold);
          may_change && is_needed && problem.keep_within_levels(more)) {
        for (std::size_t cell = 0; marks && cell < marks->size(); ++cell)
          more[cell].axes |= (*marks)[cell].axes;
        if (problem.is_within_budget(more))
          marks = std::move(more);
      }
      solution.coarse_spots = marks ? std::vector<CoarseSpot>() : resolution.spots;
    }
    if (!marks)
      return false;

    if (before_change)
      before_change();
    if (needs_checks && step.is_on_branch())
      problem.trajectory.states.back().note_refinement();
    solution.minimum.objective = {}; // The objective refers to the old mesh.
    problem.adapt(*marks, &solution.minimum.x);
    problem->discretization.supports.set_periodic_jumps(step.time, solution.minimum.x);
    ++n_changes;
    return true;
  }

  double energy_error_of(const IncrementalProblem &problem, const Vector &x)
  {
    return follows_energy_error(problem.parameters.refinement)
               ? EnergyError(problem.discretization, x).relative_error
               : not_known;
  }

  Resolution check_state(const IncrementalProblem &problem,
                         const State &state,
                         const Mask &wanted,
                         const double accuracy)
  {
    const Discretization &discretization = problem.discretization;
    Resolution resolution(discretization.space, accuracy);
    check_peaks(discretization, state.x, state.accumulated_slip, wanted, resolution);
    check_contacts(discretization, state.x, state.time(), resolution);
    return resolution;
  }

  void check_bands(const IncrementalProblem &problem,
                   const State &state,
                   Resolution &resolution)
  {
    check_bands(problem.discretization, state.x, state.accumulated_slip, state.time(),
                resolution);
  }
} // namespace kinkband
