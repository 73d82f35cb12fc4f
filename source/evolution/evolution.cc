#include <kinkband/base/collective.h>
#include <kinkband/case/checks.h>
#include <kinkband/evolution/branch_search.h>
#include <kinkband/evolution/evolution.h>
#include <kinkband/evolution/predictor.h>

#include <sstream>

namespace kinkband
{
  Evolution::Evolution(const Parameters &parameters,
                       CheckpointStore &checkpoints,
                       MPI_Comm communicator)
      : parameters(parameters)
      , grid{parameters.time}
      , problem(parameters, trajectory, communicator)
      , checkpoints(checkpoints)
  {
    const Discretization &initial = discretization();
    on_first_rank(communicator, [&] { check_rigid_motion(parameters); });
    // An expression may fail at some places or times only. Long runs are sampled.
    initial_slip(initial.space, parameters.initial_state);
    for (std::uint64_t k = 0; k < grid.parameters.steps;
         k += 1 + grid.parameters.steps / 1000)
      problem->loads(grid.time_of(k));
    problem->loads(parameters.time.end_time);
  }

  bool Evolution::resume(const std::function<void(const std::string &)> &note)
  {
    if (!checkpoints.load(trajectory, problem, note))
      return false;
    effort_at_last_row = trajectory.history.effort;
    trajectory.history.findings = trajectory.states.back().findings;
    if (trajectory.states.back().time() > parameters.time.end_time * (1 + 1e-12)) {
      std::ostringstream cause;
      cause << "Time/End time lies before the checkpoint at t = "
            << trajectory.states.back().time();
      const InputError error(parameters.origin, cause.str(),
                             "Raise it, or run without --resume to start afresh.");
      throw SharedError(error);
    }
    return true;
  }

  std::optional<StateView> Evolution::view() const
  {
    if (trajectory.states.empty() || !trajectory.states.back().is_row)
      return std::nullopt;
    const auto &modes = trajectory.modes;
    return StateView{discretization(), trajectory.states.back(),
                     modes.empty() ? nullptr : &modes.front()};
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
    const auto &states = trajectory.states;
    const auto is_finished = [&] {
      return !states.empty() &&
             (grid.reached(states.back().time()) >= parameters.time.steps ||
              is_stopped_by_strength());
    };
    double last_reading = MPI_Wtime();
    const auto read_clock = [&] {
      const double now = MPI_Wtime();
      trajectory.history.solve_seconds += now - std::exchange(last_reading, now);
    };

    TimeStepper stepper(parameters, problem, trajectory, observer);
    std::optional<Guess> guess;
    while (!is_finished() && (guess || !is_asked_to_stop())) {
      try {
        const auto outcome = stepper.advance(std::exchange(guess, std::nullopt));
        if (parameters.solver.solution_concept == SolutionConcept::energetic &&
            outcome != TimeStepper::Outcome::at_strength)
          guess = revise(outcome == TimeStepper::Outcome::escaped, observer);
      } catch (const SharedError &error) {
        read_clock();
        if (error.status == ExitStatus::unsolved_step)
          save_checkpoint(observer);
        throw;
      }
      read_clock();
      if (guess)
        continue;

      trajectory.states.back().is_row |= is_stopped_by_strength();
      accept(observer);
      const std::uint64_t step = states.back().record.step;
      const unsigned int interval = parameters.output.checkpoint_interval;
      if (interval > 0 && step > 0 && step % interval == 0 && states.back().is_row &&
          !is_finished())
        save_checkpoint(observer);
    }
    read_clock();
    save_checkpoint(observer);
    return is_finished();
  }

  bool Evolution::is_stopped_by_strength() const
  {
    return parameters.time.stops_at_strength &&
           trajectory.states.back().findings.has_final_strength();
  }

  void Evolution::accept(Observer &observer)
  {
    const bool goes_back =
        parameters.solver.solution_concept == SolutionConcept::energetic;
    const unsigned int depth = goes_back ? parameters.solver.backtracking_depth + 1 : 0;
    while (trajectory.states.size() > std::max(depth, predictor_depth))
      trajectory.states.pop_front();

    Record &record = trajectory.states.back().record;
    History &history = trajectory.history;
    const Effort before = std::exchange(effort_at_last_row, history.effort);
    record.increment.newton_iterations +=
        history.effort.newton_iterations - before.newton_iterations;
    record.increment.linear_iterations +=
        history.effort.linear_iterations - before.linear_iterations;
    history.findings = trajectory.states.back().findings;
    // A state that turns out to be at the strength may have had its row.
    if (history.rows.size() > record.step)
      history.rows.back() = record;
    else if (const auto row = view()) {
      history.rows.push_back(record);
      observer.row_added(history, *row);
    }
  }

  void Evolution::save_checkpoint(Observer &observer)
  {
    if (trajectory.states.empty())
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
    if (states.size() < 2 || n_revisions[time] >= 10 * solver.search_effort)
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
    const State &last = states.back();
    trajectory.history.rows.resize(last.record.step + (last.is_row ? 1 : 0));
    observer.rows_replaced(trajectory.history);
    return guess;
  }
} // namespace kinkband
