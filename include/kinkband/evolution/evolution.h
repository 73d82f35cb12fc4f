#pragma once

#include <kinkband/evolution/checkpoint_store.h>
#include <kinkband/evolution/observer.h>
#include <kinkband/evolution/refinement_cycles.h>
#include <kinkband/evolution/row_state.h>
#include <kinkband/evolution/time_grid.h>

namespace kinkband
{
  /// The time loop of a run. It extends the *path*, the sequence of states that a Stepper
  /// computes, and reads the rows of the history off that path. With controlled steps,
  /// the rows' times are independent of the steps, as in the dense output of an ODE
  /// solver.
  ///
  /// run() calls proceed() until the run has ended. Each call does one thing: it solves
  /// the initial state, concludes a refinement cycle, adds a row, or takes a step.
  /// Results leave through an Observer, and checkpoints through a CheckpointStore. To add
  /// an event, see events/findings.h.
  ///
  /// The constructor and all functions that are not const are collective.
  class Evolution
  {
  public:
    /// Builds the mesh, and throws a SharedError for those mistakes in the input that
    /// show only on a mesh, such as a formula without a value at some node.
    Evolution(const Parameters &parameters,
              CheckpointStore &checkpoints,
              MPI_Comm communicator);

    /// Loads the newest checkpoint, and returns whether there was one. `note` takes
    /// remarks for the user.
    bool resume(const std::function<void(const std::string &)> &note);

    /// Runs the time loop. Returns true at the end of the run, and false if
    /// `is_asked_to_stop` has interrupted it. It leaves a checkpoint either way, and also
    /// if it throws a SharedError because a step cannot be solved or a formula has no
    /// value.
    bool run(Observer &observer, const std::function<bool()> &is_asked_to_stop);

    /// Writes a checkpoint after run() has thrown, unless the exception has interrupted a
    /// change of the mesh or there is no row to keep. Returns whether it has written one.
    bool rescue(Observer &observer);

    const History &history() const { return trajectory.history; }
    const Discretization &discretization() const { return problem->discretization; }
    const LoadGauge &gauge() const { return problem->gauge; }

    /// The formulas and fields of the case that vary too quickly for the present mesh.
    /// See check_data(). Collective.
    std::vector<CoarseSpot> unresolved_data() const;

    /// The state of the history's last row. Empty if a step has been taken since that
    /// row.
    std::optional<StateView> view() const;

    /// The states of those rows that are still on the path, which keeps only its latest
    /// states. After a resume, the output rewrites damaged field files from them.
    std::vector<StateView> recent_rows() const;

  private:
    /// Does the next thing that is due: a step, a row, or the end of a refinement cycle.
    std::optional<StepFailure> proceed(Observer &observer);

    /// Creates a WholeSteps for Time/Tolerance = 0, and otherwise a Continuation.
    void make_stepper(Observer &observer);

    /// Whether the history has its last row: the one at the end time, or the one at the
    /// event at which the user wants to stop.
    bool is_finished() const;

    /// Whether a refinement cycle is running and has reached the run's result.
    bool is_cycle_complete() const;

    /// Lets RefinementCycles estimate the mesh error, and reports the cycle. If another
    /// cycle is needed, the run starts again on the finer mesh.
    void conclude_cycle(Observer &observer);

    /// Whether the mesh has been refined only at a load that the body cannot bear on the
    /// finer mesh. The body would have given way earlier on that mesh, so the run has to
    /// start again on it.
    bool was_refined_too_late() const;

    /// After the trajectory has been set back to t = 0: makes a new stepper, writes a
    /// checkpoint, and tells the observer that the rows so far are void.
    void announce_new_start(Observer &observer);

    /// The state of the last row if the run has finished, and otherwise the last state of
    /// the path. The two may differ because the last step may pass the end time.
    const State &last_state() const;

    /// Checks the mesh in the state of the last row, and adds the coarse spots to the
    /// findings. It does nothing with Refinement/Accuracy or if there is a strength,
    /// since the mesh has then been checked already.
    void check_last_state();

    /// For a run that has stopped at its strength: follows a copy of the path further,
    /// until the load has clearly fallen or rises again. That sets Strength::is_clear or
    /// Strength::small_drop, and changes no row.
    void look_past_strength();

    /// The time of the next row, if the path has reached it. It returns the time of the
    /// last row once more if only that row's findings need an update.
    std::optional<double> due_row() const;

    /// Finds the state at a time that due_row() has given, appends its record to the
    /// history, and tells the observer. It writes a checkpoint if one is due.
    std::optional<StepFailure> add_row(double time, Observer &observer);

    /// Whether a row within the last step may be interpolated, and need not be solved.
    bool may_interpolate(double time) const;

    /// Writes a checkpoint, and throws a SharedError that explains the failure to the
    /// user.
    [[noreturn]] void give_up(const StepFailure &failure, Observer &observer);

    /// Writes a checkpoint. Without a row it writes none, unless `is_new_start` says that
    /// the run has been set back to t = 0, and so has a refined mesh to keep.
    void save_checkpoint(Observer &observer, bool is_new_start = false);

    const Parameters &parameters;
    const TimeGrid grid;
    Trajectory trajectory;
    AdaptiveProblem problem;
    RefinementCycles cycles;

    /// The user's rule for ending the run. The steppers use AdaptiveProblem::stop.
    const StopRule end_of_run;
    CheckpointStore &checkpoints;

    /// The solvers' counters when the last row was added, from which the next row counts
    /// its iterations.
    Effort effort_at_last_row;

    /// The MPI_Wtime() up to which History::solve_seconds has been counted.
    double clock = 0;

    std::unique_ptr<Stepper> stepper;

    /// The state of the last row. It is discarded before the next step, which may change
    /// the mesh.
    std::optional<RowState> last_row;
  };
} // namespace kinkband
