#pragma once

#include <kinkband/evolution/step.h>

namespace kinkband
{
  enum class Coarsening
  {
    allowed,
    barred
  };

  /// The changes of the mesh within one attempt at a step.
  class MeshAdaptation
  {
  public:
    explicit MeshAdaptation(const Step &step);

    /// Estimates the solution's error. Returns whether it has changed the mesh for that,
    /// and with it solution.x.
    bool adapt(StepSolution &solution, Coarsening coarsening);

    unsigned int n_changes() const { return changes; }

    /// Puts the mesh and the trajectory back to what they were at construction.
    void undo();

  private:
    const Step &step;
    unsigned int changes = 0;
    std::vector<Vector> modes_before;
    std::optional<Snapshot> before; ///< Taken at the first change.
  };
} // namespace kinkband
