#include <kinkband/evolution/bookkeeping.h>
#include <kinkband/evolution/continuation.h>
#include <kinkband/evolution/predictor.h>
#include <kinkband/evolution/row_state.h>
#include <kinkband/evolution/step_interior.h>
#include <kinkband/evolution/survey.h>
#include <kinkband/solver/stability.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  namespace
  {
    /// Computes Record::lowest_eigenvalue for a row, and improves `modes` in place. The
    /// result is not a number if the run has no free-slip test.
    double free_slip_eigenvalue(IncrementalProblem &problem,
                                const Minimum &minimum,
                                std::vector<Vector> &modes)
    {
      if (!problem.parameters.solver.has_free_slip_test())
        return not_known;
      const LinearSolver::Aside aside(problem.solver);
      StabilityTest test(minimum.objective, minimum.x, Variations::free, problem.solver,
                         modes);
      test.is_stable();
      return test.lowest_eigenvalue();
    }
  } // namespace

  std::optional<StepFailure>
  solve_row(AdaptiveProblem &problem, const double time, RowState &row)
  {
    const Path &path = problem.trajectory.states;
    Assert(path.size() > 1 && path.rbegin()[1].time() < time &&
               time <= path.back().time(),
           dealii::ExcMessage("The row is not within the last step."));
    const State &before = path.rbegin()[1];
    const State &after = path.back();
    row.modes = problem.trajectory.modes;

    // If the last step holds a jump, the jump counts as happening at the step's start.
    // The row then lies on the new branch, and is solved backwards in time from the state
    // after the jump. That is accurate because the loads change by less than the
    // tolerance in such a step.
    const bool has_jumped = after.starts_branch;
    if (has_jumped && time == after.time()) {
      row.state = after;
      return std::nullopt;
    }
    const State &origin = has_jumped ? after : before;
    StepInterior interior(problem, origin, has_jumped ? before : after);
    const double share = (time - origin.time()) / (interior.step.time - origin.time());
    const Step part = interior.step.part(share);
    const Minimum minimum = interior.minimum_at(share, predict(part, path));

    Path branch(path.begin(), path.end() - 1);
    if (minimum) {
      StepSolution solution = part.unsolved({});
      solution.minimum = minimum;
      solution.stability = after.findings.stability.up_to(time);
      solution.error_estimate = energy_error_of(*problem, minimum.x);
      solution.lowest_eigenvalue = free_slip_eigenvalue(*problem, minimum, row.modes);
      branch.push_back(
          next_state(part, branch, {*problem, origin, {origin.time(), time}}, solution));
      if (!has_jumped)
        survey_step(problem, branch);
    } else {
      // With friction, a single step to the row may have no solution although shorter
      // steps do. The row is then reached by controlled steps on a copy of the path.
      const LinearSolver::Aside aside(problem->solver);
      branch.back().next_length = (time - before.time()) / 2;
      if (auto failure = Continuation(problem, branch, row.modes, time).follow())
        return failure;
    }
    row.state = std::move(branch.back());
    return std::nullopt;
  }
} // namespace kinkband
