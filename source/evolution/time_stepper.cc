#include <kinkband/base/collective.h>
#include <kinkband/evolution/bookkeeping.h>
#include <kinkband/evolution/step_solver.h>
#include <kinkband/evolution/time_stepper.h>

#include <sstream>

namespace kinkband
{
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
                                        .solve(std::nullopt, Coarsening::barred);
      trajectory.states.push_back(initial_state(*problem, solution));
    } catch (const StepFailure &failure) {
      give_up(0, 0, failure.what());
    }
  }

  bool TimeStepper::advance(std::optional<Guess> guess)
  {
    if (trajectory.states.empty()) {
      start();
      return false;
    }

    const TimeGrid grid{parameters.time};
    const State &previous = trajectory.states.back();
    const double regular_time = grid.time_of(grid.reached(previous.time()) + 1);
    const double slip_limit = parameters.time.largest_slip_increment;
    bool has_failed = false;
    for (std::uint64_t halvings = previous.halvings;; ++halvings, guess.reset()) {
      double time = previous.time() + std::ldexp(grid.step_length(), -int(halvings));
      if (time > regular_time - 1e-6 * (time - previous.time()))
        time = regular_time;
      time = guess ? guess->time : time;
      const bool is_shortest = halvings >= parameters.time.halvings;

      const SupportWork at_start(*problem, previous.x, previous.time(),
                                 {previous.time(), time});
      StepSolver solver({parameters, problem, trajectory, time});
      try {
        const StepSolution solution =
            solver.solve(guess ? std::optional(guess->x) : std::nullopt,
                         has_failed || guess ? Coarsening::barred : Coarsening::allowed);
        const double slip =
            max_slip(problem->discretization.space, moved(solution.x, -1, previous.x));
        // The shortest step passes a true jump, and a change of branch is one.
        if (slip_limit == 0 || slip <= slip_limit || is_shortest || guess) {
          State state = next_state(*problem, previous, at_start, solution, time);
          state.is_row = slip_limit > 0 || grid.is_regular(time);
          const bool may_grow =
              !has_failed && (slip_limit == 0 || slip < 0.45 * slip_limit);
          state.halvings = halvings - (may_grow && halvings > 0 ? 1 : 0);
          trajectory.states.push_back(std::move(state));
          return solution.has_escaped;
        }
        solver.undo();
      } catch (const StepFailure &failure) {
        solver.undo();
        if (is_shortest)
          give_up(trajectory.history.rows.size(), time, failure.what());
        observer.note("Halving step " + std::to_string(trajectory.history.rows.size()) +
                      ": " + failure.what() + ".");
        has_failed = true;
      }
    }
  }
} // namespace kinkband
