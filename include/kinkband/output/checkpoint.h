#pragma once

#include <kinkband/evolution/checkpoint_store.h>

namespace kinkband
{
  /// Writes and reads the checkpoints in the folder `checkpoints` of the output
  /// directory. A checkpoint holds the Trajectory and the mesh, and can be read on any
  /// number of ranks. doc/restart.md describes the files, and checkpoint_format.h their
  /// layout.
  class Checkpoints final : public CheckpointStore
  {
  public:
    Checkpoints(const Parameters &parameters, MPI_Comm communicator);

    /// Writes a new checkpoint. Once that is complete, it removes all older ones except
    /// the one that this run last wrote or started from. Collective.
    void save(Trajectory &trajectory, const AdaptiveProblem &problem) override;

    /// Restores the trajectory and the mesh from the newest undamaged checkpoint, and
    /// returns whether there was one. Messages for the user go to `note`. Throws a
    /// SharedError if the case has changed in a value that must stay fixed. Collective.
    bool load(Trajectory &trajectory,
              AdaptiveProblem &problem,
              const std::function<void(const std::string &)> &note) override;

  private:
    const Parameters &parameters;
    MPI_Comm communicator;
    std::filesystem::path directory;
    /// The checkpoint that this run last wrote or started from.
    std::filesystem::path last_good;
  };
} // namespace kinkband
