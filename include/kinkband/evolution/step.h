#pragma once

#include <kinkband/evolution/adaptive_problem.h>

namespace kinkband
{
  /// Thrown on all ranks. A shorter step may still succeed.
  struct StepFailure : std::runtime_error
  {
    using std::runtime_error::runtime_error;
  };

  /// Thrown on all ranks by an attempt that was to stay on its branch, and cannot.
  struct BranchEnd : std::exception
  {
  };

  /// The way from the trajectory's last state to `time`, or to the initial state if it
  /// has none.
  struct Step
  {
    const Parameters &parameters;
    AdaptiveProblem &problem;
    Trajectory &trajectory;
    double time;

    bool is_initial() const { return trajectory.states.empty(); }
    const State &previous() const { return trajectory.states.back(); }

    /// Adds to the cause where the state x is most distorted.
    StepFailure failure(const std::string &cause, const Vector &x) const;
  };

  /// A stationary point of a step's objective. It is valid until the mesh changes.
  struct Equilibrium
  {
    Equilibrium(const Objective &unfrozen, Minimum minimum);

    Objective objective; ///< Frozen at the state.
    Minimum state;
  };

  struct StepSolution
  {
    Vector x;
    std::shared_ptr<const Objective> final_objective{}; ///< See Minimum.

    /// How far the energy has fallen on ways that do not continue the branch.
    double stray_descent = 0;
    bool has_escaped = false;
    bool has_passed_fork = false;
    /// Whether the solution concept has made it leave what may have been a local minimum.
    bool has_crossed_barrier = false;
    bool has_new_mesh = false;
    double lowest_eigenvalue = not_known;
    double error_estimate = not_known;
    double instability_time = not_known;
    double onset_time = not_known;
  };
} // namespace kinkband
