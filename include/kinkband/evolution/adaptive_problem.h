#pragma once

#include <kinkband/events/stop_rule.h>
#include <kinkband/evolution/incremental_problem.h>
#include <kinkband/space/snapshot.h>

namespace kinkband
{
  /// The mesh and the problem on it. Whenever the mesh changes, the problem is built
  /// anew and the trajectory's fields are carried along.
  class AdaptiveProblem
  {
  public:
    AdaptiveProblem(const Parameters &parameters,
                    Trajectory &trajectory,
                    MPI_Comm communicator);

    IncrementalProblem &operator*() const { return *problem; }
    IncrementalProblem *operator->() const { return problem.get(); }

    const Mesh &mesh() const { return *current_mesh; }

    /// Clears the marks that Refinement/Levels forbids. Returns whether any rank has one
    /// left.
    bool keep_within_levels(std::vector<Mark> &marks) const;

    /// Whether these marks would keep to Refinement/Unknowns budget. Collective.
    bool is_within_budget(const std::vector<Mark> &marks) const;

    /// Transfers the trajectory's fields, and a further one if it is given.
    void adapt(const std::vector<Mark> &marks, Vector *further_field = nullptr);

    /// The trajectory's fields with the mesh, and the two ways back to them.
    Snapshot snapshot() const;
    void roll_back(const Snapshot &own);
    void restore(unsigned int n_snapshots,
                 const std::function<Snapshot(unsigned int)> &load);

    Trajectory &trajectory;

    /// Where the steppers stop. It is the user's rule, except within a refinement cycle.
    StopRule stop;

    /// Tells whether a signal has asked the run to stop. Collective.
    std::function<bool()> is_asked_to_stop = [] { return false; };

    /// False after an exception has left the mesh and the fields half changed.
    bool is_whole() const { return problem != nullptr; }

  private:
    void change_mesh(const std::function<void()> &change);

    const Parameters &parameters;
    const Programme programme;
    std::optional<LoadGauge> gauge; ///< Chosen on the initial mesh.
    std::unique_ptr<Mesh> current_mesh;
    std::unique_ptr<IncrementalProblem> problem;
  };
} // namespace kinkband
