#pragma once

#include <kinkband/evolution/mesh_adaptation.h>

namespace kinkband
{
  /// One attempt at a step. doc/method.md describes its stages.
  class StepSolver
  {
  public:
    explicit StepSolver(const Step &step);

    /// Starts from the predictor, unless there is a guess. Throws StepFailure, or
    /// BranchEnd at the end of the leash.
    StepSolution solve(const std::optional<Vector> &guess,
                       Coarsening coarsening,
                       const std::optional<Leash> &leash);

    /// Puts the mesh and the trajectory back to what they were before solve().
    void undo() { adaptation.undo(); }

  private:
    Vector predict() const;
    StepSolution start_from(Vector x) const;
    Equilibrium equilibrate(StepSolution &solution,
                            const std::optional<Leash> &leash) const;
    Minimum pass_forks(const Objective &objective,
                       const Vector &start,
                       StepSolution &solution) const;
    void note_fork(const Equilibrium &saddle,
                   const Vector &mode,
                   StepSolution &solution) const;

    /// Goes back to the predictor if the solution has jumped on the mesh before.
    void reconsider(StepSolution &solution, bool is_guessed) const;

    const Step step;
    MeshAdaptation adaptation;
  };
} // namespace kinkband
