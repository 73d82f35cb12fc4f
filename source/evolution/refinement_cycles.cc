#include <kinkband/adaptivity/band_resolution.h>
#include <kinkband/adaptivity/data_resolution.h>
#include <kinkband/adaptivity/peak_resolution.h>
#include <kinkband/diagnostics/index_sensitivity.h>
#include <kinkband/evolution/mesh_adaptation.h>
#include <kinkband/evolution/refinement_cycles.h>
#include <kinkband/mechanics/mechanical_scales.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  namespace
  {
    /// If the result is the load at the end of the run, its error is taken relative to at
    /// least this fraction of the highest load. The run may end unloaded.
    constexpr double least_final_load = 0.1;

    /// The size of the forces that error_of_index() adds for the dual problem, relative
    /// to the forces of the state. They are small enough for a linear response, and large
    /// compared with Solver/Tolerance.
    constexpr double dual_perturbation = 1e-4;

    /// Two cycles are on different branches if the slip_correlation() of their last
    /// states is below this value.
    constexpr double least_correlation = 0.8;

    /// Two cycles are also on different branches if their loads differ by more than this
    /// multiple of the sum of their error indicators.
    constexpr double unexplained_change = 2;

    /// The mesh is refined for a LoadError only if at least this fraction of that error
    /// lies in cells that Refinement/Levels still allows to be halved. Otherwise refining
    /// would hardly change the load.
    constexpr double least_refinable_share = 0.25;

    /// Chooses the result of a cycle (see Cycle::Result), and fills in its load, its
    /// place and its scale. The members that describe its error are left to the caller.
    Cycle
    result_of(const Parameters &parameters, const State &last, const Findings &findings)
    {
      Cycle cycle;
      cycle.unknowns = last.record.n_dofs;
      if (parameters.time.stopping_drop > 0 && findings.ultimate) {
        cycle.result = Cycle::Result::ultimate;
        cycle.load = findings.ultimate->load;
      } else if (const Exceedance *first = findings.failing_criterion()) {
        cycle.result = Cycle::Result::criterion;
        cycle.criterion = first->name;
        cycle.load = first->record.load;
        cycle.place = first->site.position;
      } else if (const auto &strength = findings.strength) {
        cycle.result = Cycle::Result::strength;
        cycle.load = strength->record.load;
        cycle.place = strength->site.value_or(FailureSite()).position;
      } else
        cycle.load = last.record.load;

      cycle.scale = std::abs(cycle.load);
      if (cycle.result == Cycle::Result::end && findings.ultimate)
        cycle.scale =
            std::max(cycle.scale, least_final_load * std::abs(findings.ultimate->load));
      return cycle;
    }

    /// The absolute cosine between the slip fields of two states, in the lumped L²
    /// product. The sign is dropped because the two mirror branches of a symmetric
    /// bifurcation have the same load.
    double slip_correlation(const IncrementalProblem &problem, Vector a, Vector b)
    {
      Mask others = slip_unknowns(problem.discretization.space);
      std::transform(others.begin(), others.end(), others.begin(), std::logical_not<>());
      clear_entries(a, others);
      clear_entries(b, others);
      const Scales &scales = problem.scales;
      return std::abs(scales.product(a, b)) /
             std::sqrt(scales.product(a, a) * scales.product(b, b));
    }
  } // namespace

  RefinementCycles::RefinementCycles(AdaptiveProblem &problem)
      : problem(problem)
      , trajectory(problem.trajectory)
      , cycles(trajectory.history.cycles)
      , parameters(problem->parameters)
      , pauses_at_strength(parameters.refinement.accuracy == 0 &&
                           parameters.refinement.levels > 0 &&
                           !parameters.time.has_whole_steps)
  {
    set_stop_rule();
  }

  void RefinementCycles::set_stop_rule()
  {
    problem.stop = are_running() ? StopRule::of_result(parameters.time)
                                 : StopRule::of_run(parameters.time);
    problem.stop.at_strength |= pauses_at_strength;
  }

  bool RefinementCycles::are_running() const
  {
    return parameters.refinement.accuracy > 0 && cycles.status == Cycles::Status::running;
  }

  void RefinementCycles::resume(const bool is_finished)
  {
    using Status = Cycles::Status;
    const RefinementParameters &wanted = parameters.refinement;
    set_stop_rule();
    if (cycles.list.empty())
      return;

    // The cycles are void if the resumed case has another kind of result. That is so if
    // Time/Stop at load drop has been switched on after cycles that aimed at a failure,
    // or off after cycles that aimed at the ultimate load. It is also so if the run is to
    // go on beyond an ultimate or final load. A failure load stays valid in a longer run.
    const Cycle &last = cycles.list.back();
    const bool has_other_result = last.is_failure()
                                      ? parameters.time.stopping_drop > 0
                                      : (last.result == Cycle::Result::ultimate &&
                                         parameters.time.stopping_drop == 0) ||
                                            (!are_running() && !is_finished);
    const bool asks_for_more =
        (cycles.status == Status::reached && wanted.accuracy < cycles.accuracy) ||
        (cycles.status == Status::levels && wanted.levels > cycles.levels) ||
        (cycles.status == Status::budget &&
         wanted.unknowns_budget != cycles.unknowns_budget);
    if (has_other_result) {
      cycles.list.clear();
      start_cycle();
    } else if (asks_for_more) {
      // A checkpoint holds no error indicators. The cells to refine are therefore found
      // by solving the last cycle once more.
      cycles.list.pop_back();
      start_cycle();
    }
  }

  bool RefinementCycles::conclude(const State &last, Findings &findings)
  {
    Assert(are_running(), dealii::ExcMessage("The cycles have ended."));
    Assessment assessment = assess(last, findings);
    cycles.list.push_back(assessment.cycle);

    std::vector<Mark> marks;
    cycles.status = cycles.judge(parameters.refinement.accuracy);
    if (are_running())
      std::tie(marks, cycles.status) = next_marks(assessment);

    if (are_running()) {
      trajectory.former_end = last.x;
      start_cycle();
      problem.adapt(marks);
      return true;
    }

    for (const CoarseSpot &spot : assessment.resolution.spots)
      findings.note(spot, last.record.load, parameters.refinement.accuracy);
    cycles.accuracy = parameters.refinement.accuracy;
    cycles.levels = parameters.refinement.levels;
    cycles.unknowns_budget = parameters.refinement.unknowns_budget;
    trajectory.former_end.reset();
    trajectory.limit_point.reset();
    set_stop_rule();
    return false;
  }

  bool RefinementCycles::is_strength_due() const
  {
    return pauses_at_strength && trajectory.states.back().findings.has_final_strength();
  }

  bool RefinementCycles::refine_for_strength()
  {
    Assert(is_strength_due(), dealii::ExcMessage("The path is not at its strength."));
    const Findings &findings = trajectory.states.back().findings;
    const std::optional<LimitPoint> point = std::exchange(trajectory.limit_point, {});
    if (point && findings.strength->site_error > accuracy_of_warnings) {
      LoadError error = LoadError::at_limit_point(
          problem->discretization, point->x, point->later,
          findings.inelastic_share(findings.strength->record.load));
      const double whole_error = error.total;
      error.keep_within_levels(problem->discretization.space,
                               parameters.refinement.levels);
      if (std::vector<Mark> marks = error.marks(problem.mesh());
          error.total >= least_refinable_share * whole_error &&
          problem.keep_within_levels(marks) && problem.is_within_budget(marks)) {
        trajectory.start_again();
        problem.adapt(marks);
        return true;
      }
    }
    pauses_at_strength = false;
    set_stop_rule();
    return false;
  }

  RefinementCycles::Assessment RefinementCycles::assess(const State &last,
                                                        const Findings &findings)
  {
    const Discretization &discretization = problem->discretization;
    const double accuracy = parameters.refinement.accuracy;
    const State &earlier = state_before(trajectory.states, last.time());
    Cycle cycle = result_of(parameters, last, findings);

    // The peaks of all criteria are checked, including those that have been reached. None
    // is checked if the result is the ultimate load, which no criterion changes.
    Resolution resolution = check_state(
        *problem, last,
        Mask(parameters.criteria.size(), cycle.result == Cycle::Result::ultimate ? 0 : 1),
        accuracy);

    // The dual solution depends on the kind of result. An ultimate load that is still
    // rising has no limit point, and is treated like the load at the end.
    LoadError error;
    const bool is_at_limit = trajectory.limit_point &&
                             cycle.result != Cycle::Result::end &&
                             cycle.result != Cycle::Result::criterion &&
                             std::abs(last.record.load) <= std::abs(cycle.load);
    if (is_at_limit)
      error = LoadError::at_limit_point(discretization, trajectory.limit_point->x,
                                        trajectory.limit_point->later,
                                        findings.inelastic_share(cycle.load));
    else if (cycle.result == Cycle::Result::criterion) {
      Mask is_result;
      for (const CriterionParameters &criterion : parameters.criteria)
        is_result.push_back(criterion.name == cycle.criterion ? 1 : 0);
      error = error_of_index(std::find(is_result.begin(), is_result.end(), 1) -
                                 is_result.begin(),
                             earlier, last);
      Resolution peak(discretization.space, sqrt_epsilon);
      check_peaks(discretization, last.x, last.accumulated_slip, is_result, peak);
      error.add_peak(peak);
    } else
      error = LoadError::at_end(discretization, earlier.x, last.x);
    cycle.indicator = error.total;

    if (findings.may_miss_band(parameters))
      check_bands(discretization,
                  is_at_limit && cycle.result == Cycle::Result::ultimate
                      ? trajectory.limit_point->x
                      : last.x,
                  last.accumulated_slip, last.time(), resolution);
    check_data(parameters, resolution);
    cycle.is_resolved = resolution.spots.empty() && !findings.has_failed_by_refinement();

    // A bifurcation just before the result is part of the failure, and does not count.
    const std::optional<Record> &fork = findings.stability.bifurcation;
    cycle.follows_bifurcation =
        fork && fork->time < (1 - accuracy_of_warnings) * last.time();
    cycle.is_on_new_branch = is_on_new_branch(cycle, last);
    return {cycle, std::move(error), std::move(resolution)};
  }

  // Only a bifurcation lets two meshes take different branches. Without one, any change
  // of the result is mesh error, which the estimate covers.
  bool RefinementCycles::is_on_new_branch(const Cycle &cycle, const State &last) const
  {
    if (cycles.list.empty() || !trajectory.former_end || !cycle.follows_bifurcation)
      return false;
    const Cycle &former = cycles.list.back();
    return cycle.result != former.result ||
           std::abs(cycle.load - former.load) >
               unexplained_change * (cycle.indicator + former.indicator) * cycle.scale ||
           slip_correlation(*problem, last.x, *trajectory.former_end) < least_correlation;
  }

  // The dual problem has the Hessian of the step at its solution as its matrix, and
  // index_sensitivity() as its right-hand side. It is solved by a finite difference: the
  // step is minimised twice, once with a small multiple of that right-hand side added to
  // the forces. If either solve fails, LoadError::at_end() serves instead.
  LoadError RefinementCycles::error_of_index(const std::size_t k,
                                             const State &earlier,
                                             const State &state)
  {
    AssertIndexRange(k, parameters.criteria.size());
    const Discretization &discretization = problem->discretization;
    Objective objective = state.time() > earlier.time()
                              ? problem->objective(earlier, state.time())
                              : problem->elastic_objective(state.x, state.time());
    Vector forces =
        index_sensitivity(discretization, k, earlier.x, state.x, state.accumulated_slip);
    clear_entries(forces, objective.fixed);
    const Minimum unchanged = problem->minimiser.minimise(objective, state.x);

    Vector gradient;
    objective.smooth->linearize(state.x, gradient);
    const Vector &diagonal = objective.smooth->hessian().diagonal();
    // `factor` scales the added forces to dual_perturbation times those of the state.
    // Both are measured as the square root of an energy, with the Hessian's diagonal.
    const double size = std::sqrt(sum_over(forces, [&](const unsigned int i) {
      const double force = forces.local_element(i);
      return force == 0 ? 0 : force * force / std::abs(diagonal.local_element(i));
    }));
    const double factor =
        dual_perturbation *
        std::sqrt(std::abs(gradient * state.x) + state.record.dissipation) / size;
    if (unchanged && std::isfinite(factor) && factor > 0) {
      objective.forces.add(factor, forces);
      if (const Minimum perturbed = problem->minimiser.minimise(objective, unchanged.x)) {
        // If the index grows like load^p, a relative error of the index causes 1/p times
        // that error in the load. The last step gives the exponent p, which counts as at
        // least 1. of_index() divides by its last argument.
        const double exponent =
            (1 - earlier.record.indices[k] / state.record.indices[k]) /
            (1 - earlier.record.load / state.record.load);
        return LoadError::of_index(discretization, unchanged.x, perturbed.x,
                                   factor * std::fmax(exponent, 1));
      }
    }
    return LoadError::at_end(discretization, earlier.x, state.x);
  }

  std::pair<std::vector<Mark>, Cycles::Status>
  RefinementCycles::next_marks(Assessment &assessment) const
  {
    const Space &space = problem->discretization.space;
    std::vector<Mark> marks = assessment.resolution.marks();

    const double whole_error = assessment.error.total;
    assessment.error.keep_within_levels(space, parameters.refinement.levels);
    // If the estimate is good enough and only a check of the mesh has failed, just the
    // cells that fail the check are refined.
    const bool is_estimate_met = cycles.has_settled_branch() &&
                                 cycles.estimate() <= parameters.refinement.accuracy;
    if (!is_estimate_met &&
        assessment.error.total >= least_refinable_share * whole_error) {
      const std::vector<Mark> more = assessment.error.marks(problem.mesh());
      for (std::size_t cell = 0; cell < marks.size(); ++cell)
        marks[cell].axes |= more[cell].axes;
    }
    return {marks, !problem.keep_within_levels(marks) ? Cycles::Status::levels
                   : !problem.is_within_budget(marks) ? Cycles::Status::budget
                                                      : Cycles::Status::running};
  }

  void RefinementCycles::start_cycle()
  {
    trajectory.start_again();
    cycles.status = Cycles::Status::running;
    set_stop_rule();
  }
} // namespace kinkband
