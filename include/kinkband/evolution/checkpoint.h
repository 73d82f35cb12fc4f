#pragma once

#include <kinkband/evolution/adaptive_problem.h>

namespace kinkband
{
  /// The checkpoints of one output directory. doc/restart.md gives their format.
  class Checkpoints
  {
  public:
    Checkpoints(const Parameters &parameters, MPI_Comm communicator);

    /// Removes all others but the last good one, once the new one is complete.
    void save(Trajectory &trajectory, const AdaptiveProblem &problem);

    /// Takes up the newest undamaged checkpoint, and returns whether there was one.
    /// Throws if it is of a different case.
    bool load(Trajectory &trajectory,
              AdaptiveProblem &problem,
              const std::function<void(const std::string &)> &note);

  private:
    const Parameters &parameters;
    MPI_Comm communicator;
    std::filesystem::path directory;
    /// The checkpoint that this run last wrote or started from.
    std::filesystem::path last_good;
  };
} // namespace kinkband
