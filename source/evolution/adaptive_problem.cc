#include <kinkband/evolution/adaptive_problem.h>

namespace kinkband
{
  AdaptiveProblem::AdaptiveProblem(const Parameters &parameters,
                                   Trajectory &trajectory,
                                   MPI_Comm communicator)
      : parameters(parameters)
      , trajectory(trajectory)
      , programme(parameters)
  {
    change_mesh([&] { mesh = Mesh::create(parameters, communicator); });
  }

  void AdaptiveProblem::change_mesh(const std::function<void()> &change)
  {
    problem.reset();
    change();
    problem = std::make_unique<IncrementalProblem>(mesh->space(), parameters, programme,
                                                   gauge, trajectory.history.effort);
    for (State &state : trajectory.states)
      problem->discretization.supports.set_jumps(state.time(), state.x);
  }

  void AdaptiveProblem::adapt(const std::vector<Mark> &marks, Vector &x)
  {
    std::vector<Vector *> fields = trajectory.fields();
    fields.push_back(&x);
    change_mesh([&] { mesh->adapt(marks, fields); });
  }

  Snapshot AdaptiveProblem::snapshot() const
  {
    return take_snapshot(mesh->spaces(), trajectory.fields());
  }

  void AdaptiveProblem::roll_back(const Snapshot &own)
  {
    trajectory.modes.resize(own.fields.size() / mesh->spaces().n_parts() -
                            2 * trajectory.states.size());
    change_mesh([&] { kinkband::roll_back(*mesh, own, trajectory.fields()); });
  }

  void AdaptiveProblem::restore(const unsigned int n_snapshots,
                                const std::function<Snapshot(unsigned int)> &load)
  {
    change_mesh(
        [&] { restore_snapshots(*mesh, n_snapshots, load, trajectory.fields()); });
  }
} // namespace kinkband
