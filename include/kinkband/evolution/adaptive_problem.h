#pragma once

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

    /// Also transfers x.
    void adapt(const std::vector<Mark> &marks, Vector &x);

    /// The trajectory's fields with the mesh, and the two ways back to them.
    Snapshot snapshot() const;
    void roll_back(const Snapshot &own);
    void restore(unsigned int n_snapshots,
                 const std::function<Snapshot(unsigned int)> &load);

  private:
    void change_mesh(const std::function<void()> &change);

    const Parameters &parameters;
    Trajectory &trajectory;
    const Programme programme;
    std::optional<LoadGauge> gauge; ///< Chosen on the initial mesh.
    std::unique_ptr<Mesh> mesh;
    std::unique_ptr<IncrementalProblem> problem;
  };
} // namespace kinkband
