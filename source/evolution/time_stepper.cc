#include <kinkband/base/collective.h>
#include <kinkband/discretization/surface_fold.h>
#include <kinkband/evolution/bookkeeping.h>
#include <kinkband/evolution/branch_scout.h>
#include <kinkband/evolution/layer_watch.h>
#include <kinkband/evolution/step_solver.h>
#include <kinkband/evolution/time_stepper.h>

#include <sstream>

namespace kinkband
{
  namespace
  {
    /// A step is doubled if twice its slip would keep the limit, with a margin.
    constexpr double slip_for_growth = 0.45;
  } // namespace

  TimeStepper::TimeStepper(const Parameters &parameters,
                           AdaptiveProblem &problem,
                           Trajectory &trajectory,
                           Observer &observer)
      : parameters(parameters)
      , problem(problem)
      , trajectory(trajectory)
      , observer(observer)
  {
  }

  void TimeStepper::give_up(const std::uint64_t step,
                            const double time,
                            const std::string &cause) const
  {
    std::ostringstream message;
    message << "step " << step << " (t = " << time << ") could not be solved: " << cause
            << ".\n  ";
    if (step == 0)
      message << "Let the loads start from zero at t = 0, and check the supports there.";
    else
      message << "The results up to step " << step - 1
              << " are valid. Check that the body can "
              << "bear the load there. If so, raise Time/Steps, Time/Step halvings or "
              << "Solver/Newton iterations and add --resume, or add a small "
                 "Material/Viscosity.";
    throw SharedError(ExitStatus::unsolved_step, message.str());
  }

  void TimeStepper::start()
  {
    try {
      const StepSolution solution = StepSolver({parameters, problem, trajectory, 0})
                                        .solve(std::nullopt, Coarsening::barred, {});
      trajectory.states.push_back(initial_state(*problem, solution));
    } catch (const StepFailure &failure) {
      give_up(0, 0, failure.what());
    }
  }

  double TimeStepper::end_of_step(const std::uint64_t halvings) const
  {
    const TimeGrid grid{parameters.time};
    const double start = trajectory.states.back().time();
    const double regular_time = grid.time_of(grid.reached(start) + 1);
    const double time = start + std::ldexp(grid.step_length(), -int(halvings));
    // Round-off is not to leave a sliver of a step.
    return time > regular_time - 1e-6 * (time - start) ? regular_time : time;
  }

  TimeStepper::Reach TimeStepper::reach_of(const double time) const
  {
    if (!parameters.time.steps_to_jumps ||
        trajectory.states.back().findings.has_final_strength())
      return Reach::anywhere;
    return LimitPoints{parameters, *problem}.is_resolved(trajectory.states.back(), time)
               ? Reach::limit
               : Reach::branch;
  }

  std::optional<Leash>
  TimeStepper::leash_of(const Reach reach, const double time, const bool has_failed) const
  {
    const LimitPoints limits{parameters, *problem};
    const auto &states = trajectory.states;
    const State &last = states.back();
    if (reach == Reach::branch) {
      // A step that may not grow has followed a failure, so that a limit point is near.
      const bool is_near_limit =
          has_failed ||
          (last.halvings > 0 && parameters.time.largest_slip_increment == 0 &&
           time - last.time() < 1.5 * (last.time() - states.rbegin()[1].time()));
      return Leash{limits.least_descent(last), !is_near_limit};
    }
    // A run that stops at the jump needs to know of it, but not where it ends.
    if (reach == Reach::limit && parameters.time.stops_at_strength)
      return Leash{limits.certain_descent(last)};
    // Bands leave no symmetry to break, and make the predictor poor.
    if (parameters.time.steps_to_jumps && last.findings.has_final_strength())
      return Leash{std::numeric_limits<double>::infinity(), true, false};
    return std::nullopt;
  }

  void TimeStepper::note_limit_points(const StepSolution &solution,
                                      const Reach reach,
                                      const double load_before)
  {
    const LimitPoints limits{parameters, *problem};
    const LinearSolver::Aside aside(problem->solver);
    auto &states = trajectory.states;
    State &state = states.back();
    const State &previous = states.rbegin()[1];
    const bool has_strayed = solution.stray_descent > limits.least_descent(previous);

    if (solution.has_crossed_barrier ||
        (has_strayed && reach == Reach::anywhere &&
         limits.may_have_jumped(previous, state, load_before, solution.stray_descent)))
      state.findings = scout_branch(limits, states, solution);
    else if (has_strayed && reach == Reach::limit && limits.differ(previous, state)) {
      limits.note_jump(states.front(), previous, state, false, state.findings);
      state.halvings = 0;
    } else
      limits.note_continuous_step(states, load_before);
  }

  void TimeStepper::survey(const StepSolution &solution,
                           const Reach reach,
                           const double load_before)
  {
    State &state = trajectory.states.back();
    const State &previous = trajectory.states.rbegin()[1];
    // A load that falls as the slip given at the start relaxes has passed no limit point.
    const bool has_relaxed = previous.time() == 0 &&
                             state.record.increment.load_after < load_before &&
                             max_slip(problem->discretization.space, previous.x) > 0;
    if (!has_relaxed)
      note_limit_points(solution, reach, load_before);
    watch_layers(parameters, problem->discretization, state);
    if (state.is_row && !state.findings.surface_fold)
      if (const auto place = find_surface_fold(problem->discretization.space, state.x))
        state.findings.surface_fold = {state.time(), *place};
  }

  TimeStepper::Outcome TimeStepper::advance(std::optional<Guess> guess)
  {
    if (trajectory.states.empty()) {
      start();
      return Outcome::stepped;
    }

    const State &previous = trajectory.states.back();
    const double slip_limit = parameters.time.largest_slip_increment;
    double failed_time = not_known;
    for (std::uint64_t halvings = previous.halvings;; ++halvings, guess.reset()) {
      const double time = guess ? guess->time : end_of_step(halvings);
      const bool is_shortest = halvings >= parameters.time.halvings;
      const bool has_failed = !std::isnan(failed_time);
      const Reach reach = guess ? Reach::anywhere : reach_of(time);
      if (reach == Reach::branch && time == failed_time)
        continue;

      const SupportWork at_start(*problem, previous, {previous.time(), time});
      StepSolver solver({parameters, problem, trajectory, time});
      try {
        StepSolution solution =
            solver.solve(guess ? std::optional(guess->x) : std::nullopt,
                         has_failed || guess ? Coarsening::barred : Coarsening::allowed,
                         leash_of(reach, time, has_failed));
        solution.has_crossed_barrier |= guess.has_value();
        const double slip =
            max_slip(problem->discretization.space, moved(solution.x, -1, previous.x));
        // The shortest step passes a true jump, and a change of branch is one.
        if (slip_limit == 0 || slip <= slip_limit || is_shortest || guess) {
          State state = next_state(*problem, previous, at_start, solution, time);
          problem->discretization.resistance.check_reach(state.accumulated_slip);
          state.is_row = slip_limit > 0 || TimeGrid{parameters.time}.is_regular(time);
          const bool may_grow =
              !has_failed && (slip_limit == 0 || slip < slip_for_growth * slip_limit);
          state.halvings = halvings - (may_grow && halvings > 0 ? 1 : 0);
          trajectory.states.push_back(std::move(state));
          survey(solution, reach, at_start.load);
          return solution.has_escaped ? Outcome::escaped : Outcome::stepped;
        }
        solver.undo();
      } catch (const BranchEnd &) {
        // A mesh that has been adapted on the branch will suit a shorter step too.
        if (reach == Reach::limit) {
          solver.undo();
          LimitPoints{parameters, *problem}.note_branch_end(trajectory.states);
          return Outcome::at_strength;
        }
        failed_time = time;
      } catch (const StepFailure &failure) {
        solver.undo();
        if (is_shortest && reach != Reach::branch)
          give_up(trajectory.history.rows.size(), time, failure.what());
        if (reach != Reach::branch)
          observer.note("Halving step " + std::to_string(trajectory.history.rows.size()) +
                        ": " + failure.what() + ".");
        failed_time = time;
      }
    }
  }
} // namespace kinkband
