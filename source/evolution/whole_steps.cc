#include <kinkband/evolution/bookkeeping.h>
#include <kinkband/evolution/branch_search.h>
#include <kinkband/evolution/continuation.h>
#include <kinkband/evolution/predictor.h>
#include <kinkband/evolution/solve_whole_step.h>
#include <kinkband/evolution/step_control.h>
#include <kinkband/evolution/survey.h>
#include <kinkband/evolution/time_grid.h>
#include <kinkband/evolution/whole_steps.h>

#include <sstream>

namespace kinkband
{
  namespace
  {
    /// A shortened step is doubled again if its slip was below this fraction of
    /// Time/Largest slip increment. Twice that slip then keeps the limit, with a margin.
    constexpr double slip_for_growth = 0.45;
  } // namespace

  WholeSteps::WholeSteps(AdaptiveProblem &problem, Observer &observer)
      : Stepper(problem, problem.trajectory.states, problem.trajectory.modes)
      , parameters(problem->parameters.time)
      , observer(observer)
  {
  }

  std::optional<StepFailure> WholeSteps::take_step()
  {
    const SolverParameters &solver = problem->parameters.solver;
    const bool goes_back = solver.solution_concept == SolutionConcept::energetic;
    std::optional<Guess> guess;
    do {
      if (auto failure = add_state(std::move(guess)))
        return failure;
      guess = goes_back ? revise() : std::nullopt;
    } while (guess);

    const unsigned int depth = goes_back ? solver.backtracking_depth + 1 : 0;
    while (path.size() > std::max(depth, predictor_depth))
      path.pop_front();
    return std::nullopt;
  }

  std::optional<WholeSteps::Guess> WholeSteps::revise()
  {
    History &history = problem.trajectory.history;
    const TimeGrid grid{parameters};
    const SolverParameters &solver = problem->parameters.solver;
    const double time = path.back().time();
    // Each revision lowers the energy, but a new mesh may raise it again. The revisions
    // from one time are therefore limited, or they might never end.
    if (path.size() < 2 ||
        n_revisions[time] >= solver.backtracking_depth + solver.search_effort)
      return std::nullopt;

    const std::uint64_t k = grid.reached(time);
    const bool is_due = grid.is_regular(time) &&
                        (k % solver.search_interval == 0 || k == parameters.steps);
    const auto lower =
        is_due ? find_lower_branch(*problem, path, solver.search_effort) : std::nullopt;

    // Earlier states are reconsidered for three reasons: the search has found a lower
    // state, the last step has escaped along a mode, or the last step breaks the lower
    // bound of the energy inequality, which shows that the state before it was no global
    // minimum.
    const Record::Increment &increment = path.back().record.increment;
    const bool breaks_bound = increment.energy_change < increment.energy_lower_bound;
    if (!lower && !has_escaped && !breaks_bound)
      return std::nullopt;
    Improvement improvement = trace_back(*problem, path, lower.value_or(path.back().x));
    if (!lower && improvement.n_kept + 1 == path.size())
      return std::nullopt;

    ++n_revisions[time];
    Guess guess{path[improvement.n_kept].time(), std::move(improvement.x)};
    std::ostringstream note;
    note << "At t = " << time
         << " a branch was found that is lower from t = " << guess.time << " on";
    if (improvement.n_kept == 1 && path.front().time() > 0)
      note << ", and perhaps before: raise Solver/Backtracking depth";
    observer.note(note.str() + '.');

    path.resize(improvement.n_kept);
    std::vector<Record> &rows = history.rows;
    while (rows.back().time > path.back().time())
      rows.pop_back();
    history.findings = path.back().findings.confirmed();
    observer.rows_replaced(history);
    return guess;
  }

  std::optional<StepFailure> WholeSteps::add_state(std::optional<Guess> guess)
  {
    const TimeGrid grid{parameters};
    const State &previous = path.back();
    const double slip_limit = parameters.largest_slip_increment;
    const double row_time = grid.after(previous.time());

    bool has_failed = false;
    for (double length = previous.next_length > 0
                             ? std::min(previous.next_length, grid.step_length())
                             : grid.step_length();
         ; length /= 2, guess.reset()) {
      // A step that reaches the next row's time up to round-off ends exactly there, so
      // that no tiny step is left over.
      const double end = previous.time() + length;
      const Step step(problem, &previous,
                      guess                                               ? guess->time
                      : grid.reached(end) > grid.reached(previous.time()) ? row_time
                                                                          : end);
      const bool is_shortest =
          std::ldexp(length, parameters.halvings) < 2 * grid.step_length();
      const SupportWork at_start(*problem, previous, {previous.time(), step.time});

      double slip = 0;
      WholeStepOptions options;
      if (guess)
        options.start = guess->x;
      options.may_coarsen = !has_failed && !guess;
      options.is_wanted = [&](const StepSolution &found) {
        slip = max_slip(problem->discretization,
                        plus_multiple(found.minimum.x, -1, previous.x));
        // No halving reduces the slip of a true jump, so the limit does not apply to the
        // shortest step. Nor does it apply to a change of branch that revise() has found.
        return slip_limit == 0 || slip <= slip_limit || is_shortest || guess;
      };
      auto solution = solve_whole_step(step, std::move(options));
      if (!solution)
        continue;

      if (*solution) {
        has_escaped = solution->has_escaped;
        solution->has_crossed_barrier |= guess.has_value();
        State state = next_state(step, path, at_start, *solution);
        const double error = StepControl(problem, path).load_error(step, state.record);
        note_coarse_spots(*solution, problem->parameters, state);
        path.push_back(std::move(state));
        survey(*solution, error);
      } else if (is_shortest || problem->parameters.has_friction()) {
        // Controlled steps are the last resort, since they can follow a jump. With
        // friction they are tried at once: Coulomb's law may have no solution for a whole
        // step.
        auto [detour, failure] = follow_aside(previous, step.time);
        if (failure) {
          path.back().findings = detour.back().findings;
          return StepFailure{step.time, solution->failure, failure->is_collapse};
        }
        path.push_back(std::move(detour.back()));
      } else {
        observer.note("Halving step " +
                      std::to_string(problem.trajectory.history.rows.size()) + ": " +
                      solution->failure + ".");
        has_failed = true;
        continue;
      }

      const bool may_grow =
          !has_failed && (slip_limit == 0 || slip < slip_for_growth * slip_limit);
      State &state = path.back();
      state.next_length = may_grow && 2 * length >= grid.step_length() ? 0
                          : may_grow                                   ? 2 * length
                                                                       : length;
      state.is_row = slip_limit > 0 || grid.is_regular(state.time());
      return std::nullopt;
    }
  }

  std::pair<Path, std::optional<StepFailure>> WholeSteps::follow_aside(const State &start,
                                                                       const double time)
  {
    const LinearSolver::Aside aside(problem->solver);
    // The preconditioner may belong to the kinked end of the step. The errors that it
    // leaves in the linear solves would then disturb a symmetric branch, so it is
    // discarded.
    problem->solver.forget();
    Path detour{start};
    detour.back().next_length = (time - detour.back().time()) / 2;
    detour.back().is_settled = false; // The mesh may have changed.
    std::vector<Vector> guesses;
    auto failure = Continuation(problem, detour, guesses, time).follow();
    return {std::move(detour), std::move(failure)};
  }

  // The events are found in four phases:
  //
  // 1. The step is surveyed as if it had stayed on its branch.
  // 2. If it may hide a jump or a maximum, the same step is followed aside with
  //    controlled steps. That second path is the *detour*.
  // 3. If the detour ends in another state than the step without having jumped, the step
  //    may have crossed an energy barrier. That is recorded as a premature jump.
  // 4. If the detour has found a jump or a strength that the step has missed, the step
  //    takes over the detour's findings, or even its last state.
  void WholeSteps::survey(const StepSolution &solution, const double error)
  {
    survey_step(problem, path);
    State &state = path.back();
    const State &previous = path.rbegin()[1];
    Findings &findings = state.findings;

    // The load has turned at the previous state, so its true maximum lies within one of
    // the two steps next to that state.
    if (findings.strength && findings.strength->record.time == previous.time() &&
        !previous.findings.strength)
      survey_maximum(problem, path);

    // Phase 2. A detour is needed if the step has crossed a barrier, or if a jump is
    // pending. It is also needed if the load curve bends by more than the tolerance, and
    // there is a sign of a limit point: an instability or, before the strength,
    // softening. The run's last step needs no such sign, since no later step could show a
    // maximum.
    const bool may_hide_maximum =
        !findings.strength && (state.softens || state.time() == parameters.end_time);
    if (!solution.has_crossed_barrier && !findings.awaits_jump() &&
        !(error > 1 && (solution.has_met_instability || may_hide_maximum)))
      return;
    auto [detour, failure] = follow_aside(previous, state.time());
    State &end = detour.back();

    // Phase 3. The detour's branch goes on, but the step has ended elsewhere. Either the
    // step has crossed a barrier to a branch that existed already, which is a jump, or it
    // has only taken the other way at a bifurcation.
    const bool has_jumped = end.findings.jumps.size() > previous.findings.jumps.size() ||
                            end.findings.awaits_jump();
    if (!has_jumped && !failure && end.time() == state.time() &&
        problem->events.differ(end.record, state.record)) {
      if (is_on_other_branch()) {
        survey_limit(problem, end, state, true);
        Step instant(problem, &end, state.time());
        instant.duration = state.time() - previous.time();
        Jump &jump = end.findings.jumps.emplace_back(problem->events.jump(
            end.record, next_state(instant, solution.minimum).record));
        jump.after = state.record;
        jump.energy_dissipated = state.record.dissipation - end.record.dissipation;
        jump.is_premature = true;
      }
    }
    // Phase 4. The step keeps its own findings if the detour has found nothing new.
    if (end.findings.jumps.size() == previous.findings.jumps.size() &&
        !end.findings.awaits_jump() && (findings.strength || !end.findings.strength))
      return;

    // Under Time/Step to jumps, a step in which the detour has found the strength ends
    // where the detour does. That is the strength itself if the run stops there. A
    // strength that is only a lower bound does not qualify, nor does a smooth maximum
    // that the run goes past.
    if (parameters.steps_to_jumps && end.time() > previous.time() &&
        end.findings.has_final_strength() && !previous.findings.has_final_strength() &&
        !end.findings.strength->is_lower_bound &&
        (end.findings.strength->is_at_jump || problem.stop.at_strength)) {
      // The detour locates no stability events, so they come from the whole step. A
      // bifurcation that starts the jump lies just after the last stable state, so the
      // time limit has a small margin.
      end.findings.stability =
          findings.stability.up_to(end.time() * (1 + event_threshold));
      state = std::move(end);
      return;
    }
    // Otherwise the step keeps its state, and takes the detour's findings. The stability
    // events and the load drops stay those of the whole steps. The exception is a load
    // that has both risen and fallen within the first step: the whole steps have then
    // seen no rise, and so no drop, and the detour's drops are used.
    if (previous.findings.has_borne_load || findings.has_borne_load)
      end.findings.drops = std::move(findings.drops);
    end.findings.stability = findings.stability;
    findings = std::move(end.findings);
  }

  bool WholeSteps::is_on_other_branch() const
  {
    const State &origin = path.rbegin()[1];
    const Step instant =
        Step(problem, &origin, path.back().time()).part(event_threshold / 2);
    const auto at_instant = [&](const Vector &x) {
      const Minimum minimum = problem->minimiser.minimise(
          instant.objective(), problem->fitted_to_supports(x, instant.time));
      return minimum ? std::optional(next_state(instant, minimum).record) : std::nullopt;
    };
    const LinearSolver::Aside aside(problem->solver);
    const auto old_branch = at_instant(origin.x);
    const auto new_branch = at_instant(path.back().x);
    return old_branch && new_branch && problem->events.differ(*old_branch, *new_branch);
  }
} // namespace kinkband
