#include <kinkband/evolution/bookkeeping.h>
#include <kinkband/evolution/branch_scout.h>
#include <kinkband/evolution/predictor.h>
#include <kinkband/solver/stability.h>

namespace kinkband
{
  namespace
  {
    /// A step of this share stands for one of no length.
    constexpr double instant = 1e-3;

    class Scout
    {
    public:
      Scout(const LimitPoints &limits,
            const std::deque<State> &states,
            const StepSolution &solution)
          : limits(limits)
          , has_strayed(solution.stray_descent > limits.least_descent(states.rbegin()[1]))
          , tests_stability(solution.has_escaped || solution.has_passed_fork)
          , is_before_strength(!states.rbegin()[1].findings.has_final_strength())
          , problem(limits.problem)
          , origin(states.rbegin()[1])
          , goal(states.back())
          , path(states.end() - std::min<std::size_t>(states.size(), predictor_depth + 1),
                 states.end() - 1)
      {
      }

      Findings run()
      {
        // The goal's preconditioner would tilt a symmetric branch, by errors of its own.
        problem.solver.forget();
        double length = goal.time() - origin.time();
        bool has_failed = has_strayed && !limits.is_resolved(origin, goal.time());
        length /= has_failed ? 2 : 1;
        while (path.back().time() < goal.time()) {
          const double rest = goal.time() - path.back().time();
          const double time =
              length < (1 - instant) * rest ? path.back().time() + length : goal.time();
          if (const auto minimum = follow(time)) {
            go_to(*minimum, time);
            // Shorter steps have got past a saddle, and could only creep on from here.
            if (time >= first_unstable_time)
              break;
            length *= std::exchange(has_failed, false) ? 1 : 2;
          } else if (!limits.is_resolved(path.back(), time)) {
            length = std::min(length, rest) / 2;
            has_failed = true;
          } else if (!pass_limit(time))
            return path.back().findings;
        }

        // The branch goes on, so the step has crossed a barrier, or has only passed a
        // fork.
        if (limits.differ(path.back(), goal) && is_goal_another_branch())
          limits.note_jump(origin, path.back(), goal, true, path.back().findings);
        return path.back().findings;
      }

    private:
      std::optional<Minimum> follow(const double time)
      {
        const Objective objective = problem.objective(path.back(), time);
        const Vector start = predict(problem, path, time);
        // Only the step that decides has to tell a jump from a slight or a spurious
        // concavity.
        const bool decides = limits.is_resolved(path.back(), time);
        const Leash leash{limits.least_descent(path.back()), decides,
                          decides || is_before_strength};
        Minimum minimum = decides && is_before_strength
                              ? problem.minimiser.follow(objective, start, leash)
                              : problem.minimiser.sketch(objective, start, leash);
        if (!minimum)
          return std::nullopt;
        if (tests_stability && !is_stable({objective, minimum})) {
          first_unstable_time = std::min(first_unstable_time, time);
          return std::nullopt;
        }
        return minimum;
      }

      bool is_stable(const Equilibrium &equilibrium) const
      {
        std::vector<Vector> modes;
        return StabilityTest(equilibrium.objective, equilibrium.state.x,
                             Variations::restricted, problem.solver, modes)
            .is_stable()
            .value_or(false);
      }

      void go_to(const Minimum &minimum, const double time)
      {
        const State &from = path.back();
        const SupportWork at_start(problem, from, {from.time(), time});
        path.push_back(next_state(problem, from, at_start,
                                  {minimum.x, minimum.final_objective}, time));
        if (path.size() > predictor_depth)
          path.pop_front();
        limits.note_continuous_step(path, at_start.load);
      }

      /// The goal's branch at an earlier time, which costs far less than the way there.
      std::optional<State> trace_goal_back(const State &from, const double time) const
      {
        const Objective objective = problem.objective(from, time);
        const Vector start = problem.fitted(goal.x, time);
        // A sketch might stop on the flat way back to a fork, which then seems a jump.
        const Minimum minimum = is_before_strength
                                    ? problem.minimiser.minimise(objective, start)
                                    : problem.minimiser.sketch(objective, start, {});
        return minimum ? std::optional(next_state(problem, from, minimum, time))
                       : std::nullopt;
      }

      /// Returns whether the scout has got past it without a jump.
      bool pass_limit(const double time)
      {
        State &before = path.back();
        State after = trace_goal_back(before, time).value_or(goal);
        if (limits.differ(before, after)) {
          limits.note_jump(path.front(), before, after, false, before.findings);
          return false;
        }
        after.findings = before.findings;
        path.push_back(std::move(after));
        first_unstable_time = std::numeric_limits<double>::infinity();
        return true;
      }

      /// A branch that has forked off within the step merges with the old one before it.
      bool is_goal_another_branch() const
      {
        const double time = origin.time() + instant * (goal.time() - origin.time());
        const auto earlier = trace_goal_back(origin, time);
        const Minimum old = problem.minimiser.sketch(problem.objective(origin, time),
                                                     problem.fitted(origin.x, time), {});
        return earlier && old &&
               limits.differ(next_state(problem, origin, old, time), *earlier);
      }

      const LimitPoints &limits;
      const bool has_strayed;
      /// Newton's method does not notice that it is on a saddle, as the step has been.
      const bool tests_stability;
      const bool is_before_strength;
      IncrementalProblem &problem;
      const State &origin;
      const State &goal;
      std::deque<State> path;
      double first_unstable_time = std::numeric_limits<double>::infinity();
    };
  } // namespace

  Findings scout_branch(const LimitPoints &limits,
                        const std::deque<State> &states,
                        const StepSolution &solution)
  {
    return Scout(limits, states, solution).run();
  }
} // namespace kinkband
