#include <kinkband/discretization/layer_watch.h>
#include <kinkband/evolution/bookkeeping.h>
#include <kinkband/evolution/survey.h>

namespace kinkband
{
  namespace
  {
    void note_site(const IncrementalProblem &problem,
                   const State &before,
                   const State &after,
                   std::optional<Strength> &strength)
    {
      if (strength && !strength->site && strength->point.time == before.time())
        strength->site =
            find_failure_site(problem.discretization, before.x, before.accumulated_slip,
                              after.x, after.time(), problem.gauge.drive.component);
    }

    /// Solves a part of the step between two states.
    Sampler sampler_of(AdaptiveProblem &problem, const State &before, const State &after)
    {
      return [&](const double share) {
        if (share == 0)
          return before.record;
        const LinearSolver::Aside aside(problem->solver);
        const Step part = Step(problem, &before, after.time()).part(share);
        const Minimum minimum = problem->minimiser.minimise(
            part.objective(),
            problem->fitted(moved(before.x, share, moved(after.x, -1, before.x)),
                            part.time));
        return minimum ? next_state(part, minimum).record
                       : between(before.record, after.record, share);
      };
    }

    void watch_layers(const IncrementalProblem &problem, State &state)
    {
      Findings &findings = state.findings;
      if (std::isnan(findings.shear_buckling_time)) {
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
    State &after = path.back();
    const State &before = path.rbegin()[1];

    // The elastic line is that of the present mix of loads, such as a ram's after the
    // confining pressure has been raised.
    if (path.size() > 2 &&
        std::abs(problem->programme.alignment(path.rbegin()[2].time(), before.time(),
                                              after.time())) < 1 - least_drop)
      after.findings.elastic_line = {};

    problem->events.note_step(before.record, after.record, after.softens,
                              sampler_of(problem, before, after), after.findings);
    note_site(*problem, before, after, after.findings.strength);
    watch_layers(*problem, after);
  }

  void survey_maximum(AdaptiveProblem &problem, Path &path)
  {
    for (auto after = path.rbegin();
         after + 1 != path.rend() && after < path.rbegin() + 2; ++after)
      if (after[0].findings.jumps.size() == after[1].findings.jumps.size())
        problem->events.raise_maximum(sampler_of(problem, after[1], after[0]),
                                      path.back().findings);
  }

  bool survey_limit(AdaptiveProblem &problem,
                    State &before,
                    const State &after,
                    const bool is_premature)
  {
    // The first contact with a wall may be as sudden as a jump.
    const bool stiffens = after.record.load / before.record.load - 1 >
                          std::abs(after.record.travel / before.record.travel - 1);
    if (before.findings.has_final_strength() || !before.findings.has_borne_load ||
        stiffens || !problem->events.is_failure(before.record, after.record))
      return false;
    problem->events.note_limit(before.record, is_premature, before.findings);
    note_site(*problem, before, after, before.findings.strength);
    return true;
  }

  void survey_jump(AdaptiveProblem &problem, Path &path, const bool is_premature)
  {
    State &after = path.back();
    const State &before = path.rbegin()[1];
    const EventRules &events = problem->events;
    after.findings = before.findings;
    if (before.findings.awaits_jump() ||
        (after.softens && events.differ(before.record, after.record))) {
      after.findings.jumps.push_back(events.jump(before.record, after.record));
      after.findings.jumps.back().is_premature = is_premature;
    }
    events.note_step(
        before.record, after.record, after.softens, [&](double) { return before.record; },
        after.findings);
    note_site(*problem, before, after, after.findings.strength);
    watch_layers(*problem, after);
  }
} // namespace kinkband
