#include <kinkband/evolution/adaptive_problem.h>
#include <kinkband/multigrid/linear_method.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  AdaptiveProblem::AdaptiveProblem(const Parameters &parameters,
                                   Trajectory &trajectory,
                                   MPI_Comm communicator)
      : trajectory(trajectory)
      , stop(StopRule::of_run(parameters.time))
      , parameters(parameters)
      , programme(parameters)
  {
    change_mesh([&] {
      current_mesh = Mesh::create(parameters, is_solved_iteratively, communicator);
    });
  }

  void AdaptiveProblem::change_mesh(const std::function<void()> &change)
  {
    problem.reset();
    change();
    problem = std::make_unique<IncrementalProblem>(mesh().space(), parameters, programme,
                                                   gauge, trajectory.history.effort);
    // The transfer loses the prescribed offsets across periodic boundaries.
    for (State &state : trajectory.states)
      problem->discretization.supports.set_periodic_jumps(state.time(), state.x);
  }

  bool AdaptiveProblem::keep_within_levels(std::vector<Mark> &marks) const
  {
    const Space &space = mesh().space();
    AssertDimension(marks.size(), space.cells.size());
    bool has_mark = false;
    for (std::size_t cell = 0; cell < marks.size(); ++cell) {
      for (unsigned int axis = 0; axis < 3; ++axis)
        if (axis >= space.dim ||
            space.cells[cell].levels[axis] >= parameters.refinement.levels)
          marks[cell].axes.reset(axis);
      has_mark |= marks[cell].axes.any();
    }
    return dealii::Utilities::MPI::logical_or(has_mark, space.communicator);
  }

  bool AdaptiveProblem::is_within_budget(const std::vector<Mark> &marks) const
  {
    AssertDimension(marks.size(), mesh().space().cells.size());
    const unsigned int budget = parameters.refinement.unknowns_budget;
    return budget == 0 || mesh().n_unknowns_after(marks) <= budget;
  }

  void AdaptiveProblem::adapt(const std::vector<Mark> &marks, Vector *further_field)
  {
    AssertDimension(marks.size(), mesh().space().cells.size());
    std::vector<Vector *> fields = trajectory.fields();
    if (further_field != nullptr)
      fields.push_back(further_field);
    change_mesh([&] { current_mesh->adapt(marks, fields); });
  }

  Snapshot AdaptiveProblem::snapshot() const
  {
    return take_snapshot(mesh(), trajectory.fields());
  }

  void AdaptiveProblem::roll_back(const Snapshot &own)
  {
    // The trajectory must have as many fields as the snapshot. Only the number of modes
    // can have changed since, so the modes make up the difference.
    trajectory.modes.clear();
    trajectory.modes.resize(own.fields.size() / mesh().spaces().n_parts() -
                            trajectory.fields().size());
    change_mesh([&] { kinkband::roll_back(*current_mesh, own, trajectory.fields()); });
  }

  void AdaptiveProblem::restore(const unsigned int n_snapshots,
                                const std::function<Snapshot(unsigned int)> &load)
  {
    change_mesh([&] {
      restore_snapshots(*current_mesh, n_snapshots, load, trajectory.fields());
    });
  }
} // namespace kinkband
