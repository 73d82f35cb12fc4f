#include <kinkband/adaptivity/load_error.h>
#include <kinkband/adaptivity/peak_resolution.h>
#include <kinkband/diagnostics/failure_index.h>
#include <kinkband/diagnostics/layer_watch.h>
#include <kinkband/events/locate.h>
#include <kinkband/evolution/mesh_adaptation.h>
#include <kinkband/evolution/step_interior.h>
#include <kinkband/evolution/survey.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  namespace
  {
    /// Whether this file has to check the mesh, for warnings, in the states whose loads
    /// are reported. With Refinement/Accuracy, RefinementCycles checks the mesh instead.
    bool needs_warnings(const IncrementalProblem &problem)
    {
      return problem.parameters.refinement.accuracy == 0;
    }

    /// If `before` is the strength and has no site yet, finds where the body gives way in
    /// the step to `after`. It also estimates how well the mesh resolves that failure.
    void note_site(const IncrementalProblem &problem,
                   const State &before,
                   const State &after,
                   Findings &findings)
    {
      std::optional<Strength> &strength = findings.strength;
      if (!strength || strength->site || strength->record.time != before.time())
        return;
      strength->site = find_failure_site(problem.discretization, before.x, after.x,
                                         after.time(), problem.gauge.drive.component);
      if (!strength->site)
        return;
      const LoadError error =
          LoadError::at_limit_point(problem.discretization, before.x, after.x,
                                    findings.inelastic_share(before.record.load));
      strength->site->resolution_error = error.mode_error;
      if (!needs_warnings(problem))
        return;
      strength->site_error = error.total;
      for (const CoarseSpot &spot :
           check_state(problem, before, findings.open_criteria(problem.parameters),
                       accuracy_of_warnings)
               .spots)
        findings.note(spot, before.record.load, 0);
    }

    /// Stores both states of a step in which the body gives way as
    /// Trajectory::limit_point. It does so only if `before` has the load that
    /// RefinementCycles aims at (the strength or the ultimate load), and if that class is
    /// waiting to estimate the load's error.
    void note_limit_point(AdaptiveProblem &problem,
                          const State &before,
                          const State &after,
                          const Findings &findings)
    {
      Trajectory &trajectory = problem.trajectory;
      const bool is_result =
          problem->parameters.time.stopping_drop > 0 && !needs_warnings(*problem)
              ? findings.ultimate && findings.ultimate->time == before.time()
              : findings.strength && findings.strength->record.time == before.time();
      const bool is_wanted =
          needs_warnings(*problem)
              ? problem->parameters.refinement.levels > 0 && problem.stop.at_strength
              : trajectory.history.cycles.status == Cycles::Status::running;
      if (is_result && is_wanted &&
          !(trajectory.limit_point && trajectory.limit_point->time == before.time()))
        trajectory.limit_point = {before.time(), before.x, after.x};
    }

    /// Locates each failure criterion whose index has first reached 1 in the step to
    /// `after`, and adds it to the findings of `after`. Returns the state at the earliest
    /// of these events, if there is any. `state_at` gives the state at a fraction of the
    /// step.
    std::optional<State> note_criteria(const IncrementalProblem &problem,
                                       State &after,
                                       const std::function<State(double)> &state_at)
    {
      AssertDimension(after.record.indices.size(), problem.parameters.criteria.size());
      std::optional<State> earliest;
      std::vector<Exceedance> &found = after.findings.criteria;
      for (std::size_t k = 0; k < after.record.indices.size(); ++k) {
        const std::string &name = problem.parameters.criteria[k].name;
        if (after.record.indices[k] < 1 || after.findings.exceedance_of(name) != nullptr)
          continue;
        State state = state_at(locate(
            [&](const double share) { return 1 - state_at(share).record.indices[k]; }));
        const Record &record = state.record;
        const Vector index =
            failure_indices(problem.discretization, state.x, state.accumulated_slip)[k];
        Resolution resolution(problem.discretization.space, sqrt_epsilon);
        check_peaks(problem.discretization, state.x, state.accumulated_slip,
                    after.findings.open_criteria(problem.parameters), resolution);
        found.push_back(
            {name, problem.gauge.load, record, find_peak(problem.discretization, index)});
        for (const CoarseSpot &spot : resolution.spots) {
          if (spot.name == name)
            found.back().site.resolution_error = spot.severity;
          if (needs_warnings(problem))
            after.findings.note(spot, record.load, 0);
        }
        if (!earliest || state.time() < earliest->time())
          earliest = std::move(state);
      }
      std::stable_sort(found.begin(), found.end(),
                       [](const Exceedance &a, const Exceedance &b) {
                         return a.record.time < b.record.time;
                       });
      return earliest;
    }

    /// Replaces the end of a step by a state within it. `within` has the findings of the
    /// step's start, so it takes over those that the step has added up to its time. Any
    /// event that is noted before this call has to be copied here.
    void cut_short(State &end, State within)
    {
      within.findings.criteria.clear();
      for (const Exceedance &each : end.findings.criteria)
        if (each.record.time <= within.time())
          within.findings.criteria.push_back(each);
      within.findings.stability = end.findings.stability.up_to(within.time());
      within.record.error_estimate = end.record.error_estimate;
      within.softens = end.softens;
      within.findings.coarse_spots = end.findings.coarse_spots;
      end = std::move(within);
    }

    /// Records the first state in which the layers are in a situation that the run warns
    /// of. See Findings::shear_buckling_time, is_flawless and ignored_shear.
    void watch_layers(const IncrementalProblem &problem, State &state)
    {
      Findings &findings = state.findings;
      if (!problem.parameters.is_plate() && std::isnan(findings.shear_buckling_time)) {
        const LayerWatch watch(problem.discretization, state.x);
        findings.is_flawless |= watch.is_flawless;
        if (watch.is_near_buckling)
          findings.shear_buckling_time = state.time();
      }
      if (!findings.ignored_shear)
        if (const auto place = find_ignored_shear(problem.discretization, state.x,
                                                  state.accumulated_slip))
          findings.ignored_shear = {state.time(), *place};
    }
  } // namespace

  void survey_step(AdaptiveProblem &problem, Path &path)
  {
    Assert(path.size() > 1, dealii::ExcMessage("The path has no step."));
    State &after = path.back();
    const State &before = path.rbegin()[1];

    const TimeParameters &time = problem->parameters.time;
    auto failed = note_criteria(
        *problem, after,
        [interior = StepInterior(problem, before, after)](const double share) mutable {
          return interior.state_at(share);
        });
    // If the run stops at a criterion, the step ends where that is reached. This needs a
    // state that was solved and not interpolated. It also needs a controlled step, since
    // the states within a whole step are not known to be stable.
    if (problem.stop.at_criterion && !time.has_whole_steps && failed &&
        failed->is_settled && failed->time() > before.time())
      cut_short(after, std::move(*failed));

    // The elastic line belongs to one combination of the prescribed loads. It is found
    // anew when that combination changes, as when a ram starts to move after a confining
    // pressure has been raised.
    if (path.size() > 2 &&
        std::abs(problem->programme.alignment(path.rbegin()[2].time(), before.time(),
                                              after.time())) < 1 - event_threshold)
      after.findings.elastic_line = {};

    StepInterior interior(problem, before, after);
    std::optional<StepInterior> earlier_step;
    if (path.size() > 2 && !before.starts_branch &&
        path.rbegin()[2].record.n_dofs == after.record.n_dofs)
      earlier_step.emplace(problem, path.rbegin()[2], before);
    const auto sample = [&](const double share) {
      return share >= 0     ? interior.state_at(share).record
             : earlier_step ? earlier_step->state_at(1 + share).record
                            : before.record;
    };
    problem->events.note_step(before.record, after.record, after.softens, sample,
                              after.findings);
    note_site(*problem, before, after, after.findings);
    if (after.softens)
      note_limit_point(problem, before, after, after.findings);
    watch_layers(*problem, after);
  }

  void survey_maximum(AdaptiveProblem &problem, Path &path)
  {
    Assert(path.size() > 1, dealii::ExcMessage("The path has no step."));
    // The loop takes the last two steps, and skips one that holds a jump. after[0] is the
    // end of a step, and after[1] its start.
    for (auto after = path.rbegin();
         after + 1 != path.rend() && after < path.rbegin() + 2; ++after)
      if (after[0].findings.jumps.size() == after[1].findings.jumps.size())
        problem->events.raise_maximum(StepInterior(problem, after[1], after[0]).sampler(),
                                      path.back().findings);
  }

  bool survey_limit(AdaptiveProblem &problem,
                    State &before,
                    const State &after,
                    const bool is_premature)
  {
    // A jump after the strength may still start from the ultimate load.
    if (before.findings.has_final_strength())
      note_limit_point(problem, before, after, before.findings);
    if (!problem->events.is_failing_jump(before.record, after.record, before.findings))
      return false;
    problem->events.note_limit(before.record, is_premature, before.findings);
    note_site(*problem, before, after, before.findings);
    note_limit_point(problem, before, after, before.findings);
    return true;
  }

  void survey_jump(AdaptiveProblem &problem, Path &path, const bool is_premature)
  {
    Assert(path.size() > 1, dealii::ExcMessage("The path has no step."));
    State &after = path.back();
    const State &before = path.rbegin()[1];
    const EventRules &events = problem->events;
    const StabilityEvents stability = after.findings.stability;
    after.findings = before.findings;
    after.findings.stability = stability;
    if (before.findings.awaits_jump() || after.starts_branch) {
      after.findings.jumps.push_back(events.jump(before.record, after.record));
      after.findings.jumps.back().is_premature = is_premature;
    }
    // A criterion that is exceeded during a jump gets the load at the start of the jump.
    // Its place is found from the fields at the end of the jump.
    note_criteria(*problem, after, [&](double) {
      return State{before.record, {}, after.x, after.accumulated_slip};
    });
    events.note_step(
        before.record, after.record, after.softens, [&](double) { return before.record; },
        after.findings);
    note_site(*problem, before, after, after.findings);
    if (after.softens)
      note_limit_point(problem, before, after, after.findings);
    watch_layers(*problem, after);
  }
} // namespace kinkband
