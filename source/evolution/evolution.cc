#include <kinkband/base/collective.h>
#include <kinkband/case/checks.h>
#include <kinkband/diagnostics/failure_index.h>
#include <kinkband/diagnostics/surface_fold.h>
#include <kinkband/evolution/continuation.h>
#include <kinkband/evolution/evolution.h>
#include <kinkband/evolution/mesh_adaptation.h>
#include <kinkband/evolution/solve_whole_step.h>
#include <kinkband/evolution/step_interior.h>
#include <kinkband/evolution/whole_steps.h>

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
    // A formula may lack a value at some places or times only. The calls below discard
    // their results: they evaluate the initial slip, the criteria and the loading at each
    // row's time, so that such a mistake is reported before anything is solved.
    initial_slip(initial.space, parameters.initial_state);
    failure_indices(initial, initial.space.zero_vector(), initial.space.zero_vector());
    on_first_rank(communicator, [&] {
      for (std::uint64_t k = 0; k <= grid.parameters.steps; ++k)
        problem->programme(grid.time_of(k));
    });
    if (parameters.refinement.accuracy > 0 && !problem->gauge.has_load())
      throw SharedError(InputError(
          parameters.origin,
          "Refinement/Accuracy bounds the error of a load, but no load changes with time",
          "Multiply a displacement or a force by t, as in Displacement y = -0.04*t."));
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
    problem.is_asked_to_stop = is_asked_to_stop;
    make_stepper(observer);

    std::optional<StepFailure> failure;
    bool has_ended = false;
    try {
      while (!failure && (cycles.are_running() || !is_finished()) &&
             !is_asked_to_stop()) {
        failure = proceed(observer);
        // Under a prescribed load the body may collapse before the stop rule of a cycle
        // is met. The cycle has then found its ultimate load, and is concluded.
        if (failure && failure->is_collapse && cycles.are_running() &&
            trajectory.states.back().findings.has_final_strength()) {
          conclude_cycle(observer);
          if (cycles.are_running())
            failure.reset();
        }
      }
      has_ended = !failure && is_finished() && !cycles.are_running();
      if (has_ended) {
        check_last_state();
        look_past_strength();
      }
    } catch (const InputError &error) {
      // All ranks evaluate the formulas of the loading programme, so they all throw this
      // error together, and can still write a checkpoint.
      rescue(observer);
      throw SharedError(error);
    } catch (const SharedError &error) {
      if (error.status == ExitStatus::bad_input)
        rescue(observer);
      throw;
    }
    if (failure)
      give_up(*failure, observer);
    save_checkpoint(observer);
    return has_ended;
  }

  std::optional<StepFailure> Evolution::proceed(Observer &observer)
  {
    if (trajectory.states.empty())
      return start_path(problem);
    if (was_refined_too_late()) {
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
      return add_row(*time, observer);
    else {
      last_row.reset();
      return stepper->advance();
    }
    return std::nullopt;
  }

  void Evolution::make_stepper(Observer &observer)
  {
    if (parameters.time.has_whole_steps)
      stepper = std::make_unique<WholeSteps>(problem, observer);
    else
      stepper = std::make_unique<Continuation>(problem);
  }

  bool Evolution::rescue(Observer &observer)
  {
    if (!problem.is_intact() || history().rows.empty() || trajectory.states.empty())
      return false;
    save_checkpoint(observer);
    return true;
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
    const std::optional<Record> &refined_at = last.findings.refined_at;
    if (!refined_at)
      return false;
    // The state has been settled on the finer mesh, and has lost load in doing so.
    const bool has_lost_load =
        last.time() == refined_at->time &&
        std::abs(last.record.load) + problem->events.least_load(last.record) <
            (1 - accuracy_of_warnings) * std::abs(refined_at->load);
    // Within a refinement cycle, a failure on the finer mesh needs no new start: the
    // cycle does not count as resolved, so another one follows anyway.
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
    return is_finished() && last_row ? last_row->state : trajectory.states.back();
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
    make_stepper(observer);
    // The existing checkpoints refer to rows and field files that rows_replaced() is
    // about to remove, so a new checkpoint has to be written first.
    if (parameters.output.checkpoint_interval > 0)
      save_checkpoint(observer, true);
    observer.rows_replaced(history());
  }

  void Evolution::check_last_state()
  {
    Findings &findings = trajectory.history.findings;
    if (parameters.refinement.accuracy > 0 || findings.strength || !last_row)
      return;
    const State &last = last_row->state;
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
    Continuation aside(problem, path, modes, parameters.time.end_time);
    problem.stop = {};
    // The copy of the path goes on until the event is clear, its drop has ended, the end
    // time is reached, or the load does not fall at all. A step that fails counts as a
    // clear failure of the body.
    for (bool has_failed = false;; has_failed = aside.advance().has_value()) {
      const State &state = path.back();
      const LoadDrop *drop = state.findings.drop_at_strength();
      strength->is_clear =
          has_failed || state.findings.size_of_strength_event() >= clear_drop;
      if (!strength->is_clear && drop != nullptr && drop->end.time < state.time())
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
    // A regular row is due once the path has reached its time. It waits only if it would
    // be the last state itself, and that state has yet to be settled.
    if (grid.reached(last.time()) > grid.reached(written) &&
        (last.is_settled || grid.reached(last.time()) > grid.reached(written) + 1 ||
         !grid.is_regular(last.time())))
      return grid.after(written);
    if (!last.is_settled && last.time() > written)
      return std::nullopt;
    // A state between the regular times gets a row if the run stops there, and always
    // under Time/Largest slip increment.
    const bool has_own_row =
        parameters.time.largest_slip_increment > 0 || end_of_run.is_met(last.findings);
    if (has_own_row && last.time() > written)
      return last.time();
    // The event that ends the run was found in a state that has its row already.
    // add_row() then only updates the history's findings.
    if (end_of_run.is_met(last.findings) && !end_of_run.is_met(history().findings))
      return written;
    return std::nullopt;
  }

  // Interpolating a row is the dense output of an ODE solver: the step control keeps the
  // load curve within the tolerance of its chords. Up to the strength the rows are solved
  // nevertheless, since the steps there are often more exact than the tolerance asks for.
  // So are the rows with a field file, the last row, and those in a step that jumps or
  // ends the run.
  bool Evolution::may_interpolate(const double time) const
  {
    const Path &path = trajectory.states;
    const unsigned int interval = parameters.output.field_interval;
    const bool has_fields = interval > 0 && history().rows.size() % interval == 0;
    return !has_fields && grid.reached(time) < parameters.time.steps &&
           history().findings.has_final_strength() && !path.back().starts_branch &&
           !end_of_run.is_met(path.back().findings);
  }

  std::optional<StepFailure> Evolution::add_row(const double time, Observer &observer)
  {
    Path &path = trajectory.states;
    History &history = trajectory.history;
    // A state may turn out to be the strength only after its row has been written. Then
    // there is no new row, and only the findings are updated.
    if (!history.rows.empty() && time == history.rows.back().time) {
      history.findings = path.back().findings.confirmed();
      return std::nullopt;
    }

    // The row is the last state of the path if that has the right time and is accurate
    // enough. Otherwise it is interpolated within the last step, or solved for.
    const bool is_on_path =
        std::abs(time - path.back().time()) < sqrt_epsilon * grid.step_length();
    RowState found;
    if (is_on_path && (!path.back().is_rough || may_interpolate(time)))
      found = {path.back(), trajectory.modes};
    else if (may_interpolate(time)) {
      const State &before = path.rbegin()[1];
      found.state =
          StepInterior(problem, before, path.back())
              .interpolate((time - before.time()) / (path.back().time() - before.time()));
    } else if (auto failure =
                   solve_row(problem, is_on_path ? path.back().time() : time, found))
      return last_row.reset(), failure;
    auto &[row, modes] = last_row.emplace(std::move(found));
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
      path.back().is_row = !path.back().is_rough;
      path.back().record.step = record.step;
    }
    // Record::increment sums from the previous row. This row's part is subtracted from
    // the states from which later rows will be computed: the last one, and also the one
    // before it if the row lies between the two.
    for (auto state = path.rbegin();
         state != path.rend() && state < path.rbegin() + (is_on_path ? 1 : 2); ++state)
      state->record.increment -= record.increment;
    const Effort before = std::exchange(effort_at_last_row, history.effort);
    record.increment.newton_iterations =
        history.effort.newton_iterations - before.newton_iterations;
    record.increment.linear_iterations =
        history.effort.linear_iterations - before.linear_iterations;

    history.rows.push_back(record);
    history.findings = row.findings.confirmed();
    history.solve_seconds -= std::exchange(clock, MPI_Wtime()) - MPI_Wtime();
    observer.row_added(history,
                       {discretization(), row, modes.empty() ? nullptr : &modes.front()});

    const unsigned int interval = parameters.output.checkpoint_interval;
    if (interval > 0 && record.step > 0 && record.step % interval == 0 && !is_finished())
      save_checkpoint(observer);
    return std::nullopt;
  }

  void Evolution::give_up(const StepFailure &failure, Observer &observer)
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
      trajectory.history.findings = last.findings.confirmed();
      trajectory.history.has_collapsed = failure.is_collapse;
      if (last.is_row && last.is_settled)
        last_row = {last, trajectory.modes};
      message << "The results up to step " << step - 1
              << " are valid. Check that the body can bear the load there. ";
      message << (failure.time == 0 ? "Let the loads start from zero at t = 0."
                  : parameters.time.has_whole_steps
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
    // A resumed run starts without a preconditioner. This run discards its own as well,
    // so that both go on with the same digits.
    problem->solver.forget();
  }
} // namespace kinkband
