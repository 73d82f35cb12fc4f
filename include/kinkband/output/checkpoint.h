#pragma once

#include <kinkband/evolution/checkpoint_store.h>

namespace kinkband
{
  /// The checkpoints of one output directory. doc/restart.md gives their format.
  class Checkpoints final : public CheckpointStore
  {
  public:
    Checkpoints(const Parameters &parameters, MPI_Comm communicator);

    /// Removes all others but the last good one, once the new one is complete.
    void save(Trajectory &trajectory, const AdaptiveProblem &problem) override;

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
