#pragma once

#include <kinkband/evolution/adaptive_problem.h>
#include <kinkband/solver/stability.h>

namespace kinkband
{
  /// Thrown on all ranks. A shorter step may still succeed.
  struct StepFailure : std::runtime_error
  {
    using std::runtime_error::runtime_error;
  };

  struct StepSolution
  {
    Vector x;
    double value = 0; ///< Of the objective.
    bool has_escaped = false;
    bool has_new_mesh = false;
    double lowest_eigenvalue = not_known;
    double error_estimate = not_known;
    double instability_time = not_known;
    double onset_time = not_known;
  };

  /// One attempt at the step after the trajectory's last state, or at the initial state
  /// if it has none: minimises, tests, refines and escapes until nothing changes.
  class StepSolver
  {
  public:
    StepSolver(const Parameters &parameters,
               AdaptiveProblem &problem,
               Trajectory &trajectory,
               double time,
               bool may_coarsen);

    /// Starts from the predictor, unless there is a guess.
    StepSolution solve(const std::optional<Vector> &guess);

    /// Puts the mesh and the trajectory back to what they were before solve().
    void undo();

  private:
    Objective objective(const Vector &x) const;
    Vector initial_guess() const;
    StepSolution start_from(Vector x) const;
    Minimum minimise(const Objective &objective, Vector start) const;
    bool is_stable(StabilityTest &test, const Vector &x) const;
    StepFailure unstable_state(const Vector &x) const;

    /// Returns whether it has changed the mesh, and with it solution.x.
    bool adapt_mesh(StepSolution &solution);

    /// Returns whether it has moved solution.x to a lower state.
    bool leave(const Objective &objective,
               const Minimum &state,
               Variations variations,
               const Vector &mode,
               StepSolution &solution);

    const Parameters &parameters;
    AdaptiveProblem &problem;
    Trajectory &trajectory;
    const double time;
    const bool is_initial;
    bool may_coarsen;
    /// An escape has ended next to where it began, so that another would be its repeat.
    bool has_fallen_back = false;
    unsigned int n_adaptations = 0;
    std::vector<Vector> modes_before;
    std::optional<Snapshot> before_adaptation;
  };
} // namespace kinkband
