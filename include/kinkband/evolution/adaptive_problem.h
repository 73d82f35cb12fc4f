#pragma once

#include <kinkband/events/stop_rule.h>
#include <kinkband/evolution/incremental_problem.h>
#include <kinkband/space/snapshot.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  /// Owns the mesh and the IncrementalProblem on it, and acts as a pointer to that
  /// problem. Whenever the mesh changes, the problem is built anew and the trajectory's
  /// fields are transferred. A reference into the old problem, or an Objective made by
  /// it, is then invalid.
  ///
  /// The class also carries what all steppers share: the trajectory and the rules for
  /// stopping. Functions that change the mesh are collective.
  class AdaptiveProblem
  {
  public:
    /// Builds the initial mesh and the problem on it.
    AdaptiveProblem(const Parameters &parameters,
                    Trajectory &trajectory,
                    MPI_Comm communicator);

    IncrementalProblem &operator*() const { return *operator->(); }

    IncrementalProblem *operator->() const
    {
      Assert(is_intact(), dealii::ExcMessage("A change of the mesh has not finished."));
      return problem.get();
    }

    const Mesh &mesh() const { return *current_mesh; }

    /// Clears the marks for refinement that Refinement/Levels forbids. Returns whether
    /// any rank has such a mark left. Collective.
    bool keep_within_levels(std::vector<Mark> &marks) const;

    /// Whether the mesh would stay within Refinement/Unknowns budget if it were refined
    /// by these marks. Collective.
    bool is_within_budget(const std::vector<Mark> &marks) const;

    /// Refines and coarsens the mesh by the marks, one for each of Space::cells. It
    /// transfers the trajectory's fields to the new mesh, and `further_field` if given.
    void adapt(const std::vector<Mark> &marks, Vector *further_field = nullptr);

    /// A copy of this rank's part of the mesh and of the trajectory's fields.
    Snapshot snapshot() const;

    /// Returns the mesh and the fields to a snapshot() that this rank has taken earlier
    /// in the same run. The path must have as many states as it had then.
    void roll_back(const Snapshot &own);

    /// Rebuilds the mesh and the fields from a checkpoint that `n_snapshots` ranks have
    /// written. `load` reads the snapshot of one of those ranks.
    void restore(unsigned int n_snapshots,
                 const std::function<Snapshot(unsigned int)> &load);

    Trajectory &trajectory;

    /// The events at which the steppers stop. RefinementCycles makes it stricter than the
    /// user's rule while it waits for a load by which to judge the mesh.
    StopRule stop;

    /// Tells whether a signal has asked the run to stop. Collective.
    std::function<bool()> is_asked_to_stop = [] { return false; };

    /// False after an exception has left the mesh and the fields half changed.
    bool is_intact() const { return problem != nullptr; }

  private:
    /// Destroys the problem, calls `change` to alter the mesh, and builds a new problem.
    void change_mesh(const std::function<void()> &change);

    const Parameters &parameters;
    const Programme programme;

    /// Where the run's load is read. The first IncrementalProblem chooses it on the
    /// initial mesh, and all later ones use the same.
    std::optional<LoadGauge> gauge;
    std::unique_ptr<Mesh> current_mesh;
    std::unique_ptr<IncrementalProblem> problem;
  };
} // namespace kinkband
