#pragma once

#include <kinkband/evolution/checkpoint_store.h>
#include <kinkband/evolution/observer.h>
#include <kinkband/evolution/refinement_cycles.h>
#include <kinkband/evolution/row_state.h>
#include <kinkband/evolution/time_grid.h>

namespace kinkband
{
  /// The time loop: extends the path, and reads the rows of the history off it.
  class Evolution
  {
  public:
    /// Builds the mesh, and throws on the mistakes in the input that only it can show.
    Evolution(const Parameters &parameters,
              CheckpointStore &checkpoints,
              MPI_Comm communicator);

    /// Returns whether there was a checkpoint to go on from.
    bool resume(const std::function<void(const std::string &)> &note);

    /// Returns true at the end, and false if it was asked to stop before. It leaves a
    /// checkpoint either way, and also if it throws a SharedError because a step cannot
    /// be solved or a formula has no value.
    bool run(Observer &observer, const std::function<bool()> &is_asked_to_stop);

    /// Writes a checkpoint after run() has thrown, if the mesh is still whole and there
    /// is a row to keep. Returns whether it has. Collective.
    bool rescue(Observer &observer);

    const History &history() const { return trajectory.history; }
    const Discretization &discretization() const { return problem->discretization; }
    const LoadGauge &gauge() const { return problem->gauge; }

    /// The data of the case that the present mesh cannot follow.
    std::vector<CoarseSpot> unresolved_data() const;

    /// Of the last row. Empty if the path has gone on since.
    std::optional<StateView> view() const;

    /// Those whose states are still kept.
    std::vector<StateView> recent_rows() const;

  private:
    /// Does the next thing that is due: a step, a row, or the end of a refinement cycle.
    std::optional<StepFailure> proceed(Observer &observer);

    void make_stepper(Observer &observer);

    bool is_finished() const;

    /// Whether a refinement cycle is running and has reached the run's result.
    bool is_cycle_complete() const;
    void conclude_cycle(Observer &observer);

    /// Whether the mesh has been refined only after the body would have given way on it.
    /// The path up to here is then not that of this mesh, and has to be solved again.
    bool was_refined_too_late() const;

    /// Reports that the trajectory has been set back to t = 0.
    void announce_new_start(Observer &observer);

    /// The state in which the run has ended, or else the last of the path.
    const State &last_state() const;

    /// Without Refinement/Accuracy: checks the mesh in the last state, if the run has
    /// reached no strength at which it was checked.
    void check_last_state();

    /// For a run that has stopped at its strength: follows the path further aside, until
    /// the load has clearly fallen or rises again.
    void look_past_strength();

    /// The time of the next row, if the path has reached it.
    std::optional<double> due_row() const;
    std::optional<StepFailure> add_row(double time, Observer &observer);

    /// Whether a row within the last step may be interpolated, and need not be solved.
    bool may_interpolate(double time) const;

    [[noreturn]] void give_up(const StepFailure &failure, Observer &observer);
    /// Without a row there is nothing to keep, unless the mesh is that of a new start.
    void save_checkpoint(Observer &observer, bool is_new_start = false);

    const Parameters &parameters;
    const TimeGrid grid;
    Trajectory trajectory;
    AdaptiveProblem problem;
    RefinementCycles cycles;
    const StopRule end_of_run;
    CheckpointStore &checkpoints;
    Effort effort_at_last_row;
    double clock = 0; ///< When the time was last added to the history.

    std::unique_ptr<Stepper> stepper;

    /// The last row, until the path goes on.
    std::optional<RowState> last_row;
  };
} // namespace kinkband
