#include <kinkband/evolution/bookkeeping.h>
#include <kinkband/evolution/mesh_adaptation.h>
#include <kinkband/evolution/predictor.h>
#include <kinkband/evolution/step_control.h>
#include <kinkband/evolution/step_solver.h>
#include <kinkband/evolution/survey.h>
#include <kinkband/evolution/whole_steps.h>
#include <kinkband/solver/strain_scales.h>

namespace kinkband
{
  namespace
  {
    /// A step is doubled if twice its slip would keep the limit, with a margin.
    constexpr double slip_for_growth = 0.45;
  } // namespace

  WholeSteps::WholeSteps(AdaptiveProblem &problem,
                         Trajectory &trajectory,
                         Observer &observer)
      : problem(problem)
      , parameters(problem->parameters.time)
      , states(trajectory.states)
      , modes(trajectory.modes)
      , history(trajectory.history)
      , observer(observer)
  {
  }

  std::optional<Failure> WholeSteps::start()
  {
    std::vector<CoarseSpot> unresolved_data = resolve_data(problem);
    const auto always = [](const StepSolution &) { return true; };
    auto solution = attempt({problem, nullptr, 0}, std::nullopt, false, always);
    // The drag on a loose body under pressure has held the first solution back.
    if (*solution && problem->parameters.has_pressure() &&
        !problem->parameters.walls.empty())
      solution =
          attempt({problem, nullptr, 0}, Guess{0, solution->minimum.x}, false, always);
    if (!*solution)
      return Failure{0, solution->failure};
    if (solution->has_new_mesh)
      unresolved_data = check_data_only(problem);
    states.push_back(initial_state(*problem, *solution));
    states.back().is_settled = parameters.has_whole_steps;
    for (const CoarseSpot &spot : unresolved_data)
      states.back().findings.note(spot, 0, problem->parameters.refinement.accuracy);
    return std::nullopt;
  }

  std::optional<StepSolution>
  WholeSteps::attempt(const Step &step,
                      const std::optional<Guess> &guess,
                      bool may_coarsen,
                      const std::function<bool(const StepSolution &)> &is_wanted)
  {
    const auto predictor = [&] {
      return step.previous != nullptr ? predict(step, states)
                                      : initial_slip(problem->discretization.space,
                                                     problem->parameters.initial_state);
    };
    std::vector<Vector> modes_before = modes;
    std::optional<Snapshot> mesh_before;
    const auto remember_mesh = [&] {
      modes.swap(modes_before);
      if (!mesh_before)
        mesh_before = problem.snapshot();
      modes.swap(modes_before);
    };

    unsigned int n_changes = 0;
    const auto review = [&](StepSolution &solution) {
      if (!adapt_mesh(step, modes, solution,
                      std::exchange(may_coarsen, false) ? Adaptation::any
                                                        : Adaptation::refining,
                      n_changes, remember_mesh))
        return StepSolver::Review::accept;
      // A jump that a coarser mesh has made is not to decide the branch on this one.
      Vector x = predictor();
      if (step.previous == nullptr ||
          (!guess && problem->setting.largest_strain(moved(x, -1, solution.minimum.x)) >
                         band_strain))
        solution = step.unsolved(std::move(x));
      return StepSolver::Review::restart;
    };

    StepSolution solution =
        StepSolver(step, modes, {{}, 0, review}).solve(guess ? guess->x : predictor());
    if (!solution && solution.failure != IncrementalProblem::not_held)
      solution.failure +=
          "; " + describe_compression(problem->discretization.space, solution.minimum.x);
    const bool is_kept = solution && is_wanted(solution);
    if (!is_kept && mesh_before)
      problem.roll_back(*mesh_before);
    else if (!is_kept)
      modes.swap(modes_before);
    return is_kept || !solution ? std::optional(std::move(solution)) : std::nullopt;
  }

  std::optional<Failure> WholeSteps::advance(std::optional<Guess> guess)
  {
    const TimeGrid grid{parameters};
    const State &previous = states.back();
    const double slip_limit = parameters.largest_slip_increment;
    const double row_time = grid.after(previous.time());

    bool has_failed = false;
    for (double length = previous.next_length > 0
                             ? std::min(previous.next_length, grid.step_length())
                             : grid.step_length();
         ; length /= 2, guess.reset()) {
      // Round-off is not to leave a sliver of a step.
      const double end = previous.time() + length;
      const Step step(problem, &previous,
                      guess                                               ? guess->time
                      : grid.reached(end) > grid.reached(previous.time()) ? row_time
                                                                          : end);
      const bool is_shortest =
          std::ldexp(length, parameters.halvings) < 2 * grid.step_length();
      const SupportWork at_start(*problem, previous, {previous.time(), step.time});

      double slip = 0;
      auto solution =
          attempt(step, guess, !has_failed && !guess, [&](const StepSolution &found) {
            slip = max_slip(problem->discretization.space,
                            moved(found.minimum.x, -1, previous.x));
            // The shortest step passes a true jump, and a change of branch is one.
            return slip_limit == 0 || slip <= slip_limit || is_shortest || guess;
          });
      if (!solution)
        continue;

      if (*solution) {
        has_escaped = solution->has_escaped;
        solution->has_crossed_barrier |= guess.has_value();
        State state = next_state(step, states, at_start, *solution);
        const double error = StepControl(problem, states).load_error(step, state.record);
        note_coarse_spots(*solution, problem->parameters, state);
        states.push_back(std::move(state));
        survey(*solution, error);
      } else if (is_shortest || problem->parameters.has_friction()) {
        // Coulomb's law may have no solution for a whole step.
        auto [path, failure] = follow_aside(previous, step.time);
        if (failure) {
          states.back().findings = path.back().findings;
          return Failure{step.time, solution->failure, failure->is_collapse};
        }
        states.push_back(std::move(path.back()));
      } else {
        observer.note("Halving step " + std::to_string(history.rows.size()) + ": " +
                      solution->failure + ".");
        has_failed = true;
        continue;
      }

      const bool may_grow =
          !has_failed && (slip_limit == 0 || slip < slip_for_growth * slip_limit);
      State &state = states.back();
      state.next_length = may_grow && 2 * length >= grid.step_length() ? 0
                          : may_grow                                   ? 2 * length
                                                                       : length;
      state.is_row = slip_limit > 0 || grid.is_regular(state.time());
      return std::nullopt;
    }
  }

  std::pair<Path, std::optional<Failure>> WholeSteps::follow_aside(const State &start,
                                                                   const double time)
  {
    const LinearSolver::Aside aside(problem->solver);
    // The factors of a kinked state would tilt a symmetric branch, by errors of their
    // own.
    problem->solver.forget();
    Path path{start};
    path.back().next_length = (time - path.back().time()) / 2;
    path.back().is_settled = false; // The mesh may have changed.
    std::vector<Vector> guesses;
    auto failure = Continuation(problem, path, guesses).follow(time);
    return {std::move(path), std::move(failure)};
  }

  void WholeSteps::survey(const StepSolution &solution, const double error)
  {
    survey_step(problem, states);
    State &state = states.back();
    const State &previous = states.rbegin()[1];
    Findings &findings = state.findings;

    if (findings.strength && findings.strength->point.time == previous.time() &&
        !previous.findings.strength)
      survey_maximum(problem, states);

    const bool may_hide_maximum =
        !findings.strength && (state.softens || state.time() == parameters.end_time);
    if (!solution.has_crossed_barrier && !findings.awaits_jump() &&
        !(error > 1 && (solution.has_met_instability || may_hide_maximum)))
      return;
    auto [path, failure] = follow_aside(previous, state.time());
    State &end = path.back();

    // Where the branch goes on, the step has crossed a barrier, or only passed a fork.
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
        jump.after = {state.time(), state.record.travel, state.record.load};
        jump.energy_dissipated = state.record.dissipation - end.record.dissipation;
        jump.is_premature = true;
      }
    }
    if (end.findings.jumps.size() == previous.findings.jumps.size() &&
        !end.findings.awaits_jump() && (findings.strength || !end.findings.strength))
      return;

    if (parameters.steps_to_jumps && end.time() > previous.time() &&
        end.findings.has_final_strength() && !previous.findings.has_final_strength() &&
        !end.findings.strength->is_lower_bound &&
        (end.findings.strength->is_at_jump || problem.stop.at_strength)) {
      state = std::move(end);
      return;
    }
    // Drops are those of the rows, unless the load has both risen and fallen in the
    // first.
    if (previous.findings.has_borne_load || findings.has_borne_load)
      end.findings.drops = std::move(findings.drops);
    findings = std::move(end.findings);
  }

  bool WholeSteps::is_on_other_branch() const
  {
    const State &origin = states.rbegin()[1];
    const Step instant =
        Step(problem, &origin, states.back().time()).part(least_drop / 2);
    const auto at_instant = [&](const Vector &x) {
      const Minimum minimum = problem->minimiser.minimise(
          instant.objective(), problem->fitted(x, instant.time));
      return minimum ? std::optional(next_state(instant, minimum).record) : std::nullopt;
    };
    const LinearSolver::Aside aside(problem->solver);
    const auto old_branch = at_instant(origin.x);
    const auto new_branch = at_instant(states.back().x);
    return old_branch && new_branch && problem->events.differ(*old_branch, *new_branch);
  }
} // namespace kinkband
