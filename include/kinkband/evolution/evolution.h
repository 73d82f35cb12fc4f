#pragma once

#include <kinkband/evolution/checkpoint_store.h>
#include <kinkband/evolution/time_stepper.h>

namespace kinkband
{
  /// The time loop.
  class Evolution
  {
  public:
    /// Builds the mesh, and throws on the mistakes in the input that only it can show.
    Evolution(const Parameters &parameters,
              CheckpointStore &checkpoints,
              MPI_Comm communicator);

    /// Returns whether there was a checkpoint to go on from.
    bool resume(const std::function<void(const std::string &)> &note);

    /// Returns true at the end, and false if it was asked to stop before. Either
    /// way, and if a step cannot be solved, it leaves a checkpoint.
    bool run(Observer &observer, const std::function<bool()> &is_asked_to_stop);

    const History &history() const { return trajectory.history; }
    const Discretization &discretization() const { return problem->discretization; }

    /// Of the last row. Empty before the first, and within a halved step.
    std::optional<StateView> view() const;

    /// Those whose states are still kept.
    std::vector<StateView> recent_rows() const;

  private:
    /// For `energetic`: takes back the latest states if they were not the lowest, and
    /// returns the solution to go on with.
    std::optional<Guess> revise(bool has_escaped, Observer &observer);

    bool is_stopped_by_strength() const;
    void accept(Observer &observer);
    void save_checkpoint(Observer &observer);

    const Parameters &parameters;
    const TimeGrid grid;
    Trajectory trajectory;
    AdaptiveProblem problem;
    CheckpointStore &checkpoints;
    Effort effort_at_last_row;
    std::map<double, unsigned int> n_revisions; ///< By time.
  };
} // namespace kinkband
