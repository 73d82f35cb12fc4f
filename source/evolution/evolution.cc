#include <kinkband/base/collective.h>
#include <kinkband/case/checks.h>
#include <kinkband/diagnostics/failure_index.h>
#include <kinkband/diagnostics/surface_fold.h>
#include <kinkband/evolution/branch_search.h>
#include <kinkband/evolution/evolution.h>
#include <kinkband/evolution/mesh_adaptation.h>
#include <kinkband/evolution/predictor.h>
#include <kinkband/evolution/survey.h>

#include <sstream>

namespace kinkband
{
  Evolution::Evolution(const Parameters &parameters,
                       CheckpointStore &checkpoints,
                       MPI_Comm communicator)
      : parameters(parameters)
      , grid{parameters.time}
      , problem(parameters, trajectory, communicator)
      , cycles(problem)
      , end_of_run(StopRule::of_run(parameters.time))
      , checkpoints(checkpoints)
  {
    const Discretization &initial = discretization();
    on_first_rank(communicator, [&] { check_rigid_motion(parameters); });
    // A formula may fail at some places only. The gauge has tried some times already.
    initial_slip(initial.space, parameters.initial_state);
    failure_indices(initial, initial.space.zero_vector(), initial.space.zero_vector());
    on_first_rank(communicator, [&] {
      for (std::uint64_t k = 0; k <= grid.parameters.steps; ++k)
        problem->programme(grid.time_of(k));
    });
    trajectory.history.gauge = problem->gauge.load;
  }

  bool Evolution::resume(const std::function<void(const std::string &)> &note)
  {
    if (!checkpoints.load(trajectory, problem, note))
      return false;
    effort_at_last_row = trajectory.history.effort;
    const double reached = history().rows.empty() ? 0 : history().rows.back().time;
    if (reached > parameters.time.end_time * (1 + sum_round_off)) {
      std::ostringstream cause;
      cause << "Time/End time lies before the checkpoint at t = " << reached;
      const InputError error(parameters.origin, cause.str(),
                             "Raise it, or run without --resume to start afresh.");
      throw SharedError(error);
    }
    cycles.resume(is_finished());
    return true;
  }

  std::vector<CoarseSpot> Evolution::unresolved_data() const
  {
    return check_data_only(problem);
  }

  std::optional<StateView> Evolution::view() const
  {
    if (!last_row)
      return std::nullopt;
    const auto &[state, modes] = *last_row;
    return StateView{discretization(), state, modes.empty() ? nullptr : &modes.front()};
  }

  std::vector<StateView> Evolution::recent_rows() const
  {
    std::vector<StateView> views;
    for (const State &state : trajectory.states)
      if (state.is_row)
        views.push_back({discretization(), state, nullptr});
    return views;
  }

  bool Evolution::run(Observer &observer, const std::function<bool()> &is_asked_to_stop)
  {
    clock = MPI_Wtime();
    WholeSteps whole_steps(problem, trajectory, observer);
    Continuation continuation(problem, trajectory);

    while ((cycles.are_running() || !is_finished()) && !is_asked_to_stop()) {
      std::optional<Failure> failure;
      if (trajectory.states.empty())
        failure = whole_steps.start();
      else if (was_refined_too_late()) {
        observer.note(
            "The body gives way on the refined mesh, so the run starts again on it.");
        trajectory.start_again();
        announce_new_start(observer);
      } else if (cycles.is_strength_due()) {
        if (cycles.refine_for_strength()) {
          observer.note("The mesh is too coarse for the strength, so the run starts "
                        "again on a finer one.");
          announce_new_start(observer);
        }
      } else if (is_cycle_complete())
        conclude_cycle(observer);
      else if (const std::optional<double> time = due_row())
        failure = add_row(*time, observer);
      else if (last_row.reset(); parameters.time.has_whole_steps)
        failure = take_whole_step(whole_steps, observer);
      else
        failure = continuation.advance(parameters.time.end_time);

      // A collapse under a prescribed load ends a cycle that aims at the ultimate load.
      if (failure && failure->is_collapse && cycles.are_running() &&
          trajectory.states.back().findings.has_final_strength()) {
        conclude_cycle(observer);
        if (cycles.are_running())
          continue;
      }
      if (failure)
        give_up(*failure, observer);
    }
    const bool has_ended = is_finished() && !cycles.are_running();
    if (has_ended) {
      check_last_state();
      look_past_strength();
    }
    save_checkpoint(observer);
    return has_ended;
  }

  bool Evolution::is_finished() const
  {
    const std::vector<Record> &rows = history().rows;
    return !rows.empty() && (grid.reached(rows.back().time) >= parameters.time.steps ||
                             (end_of_run.is_met(history().findings) && !due_row()));
  }

  bool Evolution::was_refined_too_late() const
  {
    const State &last = trajectory.states.back();
    const std::optional<LoadPoint> &refined_at = last.findings.refined_at;
    if (!refined_at)
      return false;
    const bool has_lost_load =
        last.time() == refined_at->time &&
        std::abs(last.record.load) + problem->events.least_load(last.record) <
            (1 - accuracy_of_warnings) * std::abs(refined_at->load);
    // A refinement cycle is followed by another anyway.
    return has_lost_load ||
           (last.findings.has_failed_by_refinement() && !cycles.are_running());
  }

  bool Evolution::is_cycle_complete() const
  {
    return cycles.are_running() &&
           (is_finished() ||
            (problem.stop.is_met(trajectory.states.back().findings) && !due_row()));
  }

  const State &Evolution::last_state() const
  {
    return is_finished() && last_row ? last_row->first : trajectory.states.back();
  }

  void Evolution::conclude_cycle(Observer &observer)
  {
    History &history = trajectory.history;
    const bool goes_on =
        cycles.conclude(last_state(), is_finished() ? history.findings
                                                    : trajectory.states.back().findings);
    observer.cycle_concluded(history);
    if (goes_on)
      announce_new_start(observer);
  }

  void Evolution::announce_new_start(Observer &observer)
  {
    last_row.reset();
    n_revisions.clear();
    // The checkpoints so far vouch for files that are about to be removed.
    if (parameters.output.checkpoint_interval > 0)
      save_checkpoint(observer, true);
    observer.rows_replaced(history());
  }

  void Evolution::check_last_state()
  {
    Findings &findings = trajectory.history.findings;
    if (parameters.refinement.accuracy > 0 || findings.strength || !last_row)
      return;
    const State &last = last_row->first;
    Resolution resolution = check_state(
        *problem, last, findings.open_criteria(parameters), accuracy_of_warnings);
    check_bands(*problem, last, resolution);
    for (CoarseSpot &spot : resolution.spots) {
      spot.earlier_load = state_before(trajectory.states, last.time()).record.load;
      findings.note(spot, last.record.load, 0);
    }
  }

  void Evolution::look_past_strength()
  {
    std::optional<Strength> &strength = trajectory.history.findings.strength;
    if (!end_of_run.at_strength || !history().findings.has_final_strength() ||
        strength->is_clear || !std::isnan(strength->small_drop))
      return;

    Path path = trajectory.states;
    std::vector<Vector> modes = trajectory.modes;
    Continuation aside(problem, path, modes);
    problem.stop = {};
    for (bool has_failed = false;;
         has_failed = aside.advance(parameters.time.end_time).has_value()) {
      const State &state = path.back();
      const LoadDrop *drop = state.findings.drop_at_strength();
      strength->is_clear =
          has_failed || state.findings.size_of_strength_event() >= clear_drop;
      if (!strength->is_clear && drop != nullptr && drop->end_time < state.time())
        strength->small_drop = drop->share();
      if (strength->is_clear || !std::isnan(strength->small_drop) ||
          state.time() >= parameters.time.end_time ||
          (drop == nullptr && !state.findings.awaits_jump()))
        break;
    }
    problem.stop = end_of_run;
  }

  std::optional<double> Evolution::due_row() const
  {
    const State &last = trajectory.states.back();
    if (history().rows.empty())
      return last.time();
    const double written = history().rows.back().time;
    if (grid.reached(last.time()) > grid.reached(written) &&
        (last.is_settled || grid.reached(last.time()) > grid.reached(written) + 1 ||
         !grid.is_regular(last.time())))
      return grid.after(written);
    if (!last.is_settled && last.time() > written)
      return std::nullopt;
    const bool has_own_row =
        parameters.time.largest_slip_increment > 0 || end_of_run.is_met(last.findings);
    if (has_own_row && last.time() > written)
      return last.time();
    if (end_of_run.is_met(last.findings) && !end_of_run.is_met(history().findings))
      return written;
    return std::nullopt;
  }

  std::optional<Failure> Evolution::add_row(const double time, Observer &observer)
  {
    Path &path = trajectory.states;
    History &history = trajectory.history;
    // A state may turn out to be the strength after it has had its row.
    if (!history.rows.empty() && time == history.rows.back().time) {
      history.findings = path.back().findings;
      return std::nullopt;
    }

    const bool is_on_path =
        std::abs(time - path.back().time()) < half_precision * grid.step_length();
    auto &[row, modes] = last_row.emplace(path.back(), trajectory.modes);
    if (!is_on_path) {
      Path branch = path;
      if (auto failure = Continuation(problem, branch, modes).retrace(time))
        return last_row.reset(), failure;
      row = std::move(branch.back());
    }
    problem->discretization.resistance.check_reach(row.accumulated_slip);
    if (!history.findings.surface_fold && !history.rows.empty())
      if (const auto place = find_surface_fold(discretization().space, row.x))
        row.findings.surface_fold = path.back().findings.surface_fold = {time, *place};
    if (history.findings.surface_fold)
      row.findings.surface_fold = history.findings.surface_fold;

    Record &record = row.record;
    record.step = history.rows.size();
    record.time = time;
    if (is_on_path) {
      path.back().is_row = true;
      path.back().record.step = record.step;
    }
    // The increments of the path count from this row on.
    for (auto state = path.rbegin();
         state != path.rend() && state < path.rbegin() + (is_on_path ? 1 : 2); ++state)
      state->record.increment -= record.increment;
    const Effort before = std::exchange(effort_at_last_row, history.effort);
    record.increment.newton_iterations =
        history.effort.newton_iterations - before.newton_iterations;
    record.increment.linear_iterations =
        history.effort.linear_iterations - before.linear_iterations;

    history.rows.push_back(record);
    history.findings = row.findings;
    history.solve_seconds -= std::exchange(clock, MPI_Wtime()) - MPI_Wtime();
    observer.row_added(history,
                       {discretization(), row, modes.empty() ? nullptr : &modes.front()});

    const unsigned int interval = parameters.output.checkpoint_interval;
    if (interval > 0 && record.step > 0 && record.step % interval == 0 && !is_finished())
      save_checkpoint(observer);
    return std::nullopt;
  }

  std::optional<Failure> Evolution::take_whole_step(WholeSteps &stepper,
                                                    Observer &observer)
  {
    const bool goes_back =
        parameters.solver.solution_concept == SolutionConcept::energetic;
    std::optional<Guess> guess;
    do {
      if (auto failure = stepper.advance(std::move(guess)))
        return failure;
      guess = goes_back ? revise(stepper.has_escaped, observer) : std::nullopt;
    } while (guess);

    const unsigned int depth = goes_back ? parameters.solver.backtracking_depth + 1 : 0;
    while (trajectory.states.size() > std::max(depth, predictor_depth))
      trajectory.states.pop_front();
    return std::nullopt;
  }

  void Evolution::give_up(const Failure &failure, Observer &observer)
  {
    const std::size_t step = history().rows.size();
    std::ostringstream message;
    message << "step " << step << " (t = " << failure.time
            << ") could not be solved: " << failure.cause << ".\n  ";
    if (step == 0)
      message << "Let the loads start from zero at t = 0, and check the supports there.";
    else {
      const State &last = trajectory.states.back();
      problem->discretization.resistance.check_reach(last.accumulated_slip);
      trajectory.history.findings = last.findings;
      trajectory.history.has_collapsed = failure.is_collapse;
      if (last.is_row && last.is_settled)
        last_row.emplace(last, trajectory.modes);
      message << "The results up to step " << step - 1
              << " are valid. Check that the body can bear the load there. ";
      message << (parameters.time.has_whole_steps
                      ? "If so, raise Time/Steps, Time/Step halvings or Solver/Newton "
                        "iterations and add --resume, or add a small Material/Viscosity."
                      : "Time/Stop at strength = on ends a run before its collapse, and "
                        "a prescribed displacement follows it further than a force.");
    }
    save_checkpoint(observer);
    throw SharedError(ExitStatus::unsolved_step, message.str());
  }

  void Evolution::save_checkpoint(Observer &observer, const bool is_new_start)
  {
    trajectory.history.solve_seconds -= std::exchange(clock, MPI_Wtime()) - MPI_Wtime();
    if (history().rows.empty() && !is_new_start)
      return;
    observer.secure_results();
    checkpoints.save(trajectory, problem);
    // A resumed run starts without factors, and is to take the same path as this one.
    problem->solver.forget();
  }

  std::optional<Guess> Evolution::revise(const bool has_escaped, Observer &observer)
  {
    auto &states = trajectory.states;
    const SolverParameters &solver = parameters.solver;
    const double time = states.back().time();
    // Each revision lowers the energy, but a new mesh may raise it again.
    if (states.size() < 2 ||
        n_revisions[time] >= solver.backtracking_depth + solver.search_effort)
      return std::nullopt;

    const std::uint64_t k = grid.reached(time);
    const bool is_due = grid.is_regular(time) &&
                        (k % solver.search_interval == 0 || k == parameters.time.steps);
    const auto lower =
        is_due ? find_lower_branch(*problem, states, solver.search_effort) : std::nullopt;

    const Record::Increment &increment = states.back().record.increment;
    const bool breaks_bound = increment.energy_change < increment.energy_lower_bound;
    if (!lower && !has_escaped && !breaks_bound)
      return std::nullopt;
    Improvement improvement =
        trace_back(*problem, states, lower.value_or(states.back().x));
    if (!lower && improvement.n_kept + 1 == states.size())
      return std::nullopt;

    ++n_revisions[time];
    Guess guess{states[improvement.n_kept].time(), std::move(improvement.x)};
    std::ostringstream note;
    note << "At t = " << time
         << " a branch was found that is lower from t = " << guess.time << " on";
    if (improvement.n_kept == 1 && states.front().time() > 0)
      note << ", and perhaps before: raise Solver/Backtracking depth";
    observer.note(note.str() + '.');

    states.resize(improvement.n_kept);
    std::vector<Record> &rows = trajectory.history.rows;
    while (rows.back().time > states.back().time())
      rows.pop_back();
    trajectory.history.findings = states.back().findings;
    observer.rows_replaced(trajectory.history);
    return guess;
  }
} // namespace kinkband
