#pragma once

#include <kinkband/evolution/adaptive_problem.h>

namespace kinkband
{
  /// The interface through which Evolution writes and reads checkpoints, so that this
  /// folder need not know their files. output/checkpoint.h implements it. Both functions
  /// are collective.
  class CheckpointStore
  {
  public:
    virtual ~CheckpointStore() = default;

    /// Writes the trajectory with its fields, and the mesh.
    virtual void save(Trajectory &trajectory, const AdaptiveProblem &problem) = 0;

    /// Reads the newest undamaged checkpoint into the trajectory and the problem, and
    /// returns whether there was one. Throws if the checkpoint belongs to a different
    /// case. `note` takes remarks for the user.
    virtual bool load(Trajectory &trajectory,
                      AdaptiveProblem &problem,
                      const std::function<void(const std::string &)> &note) = 0;
  };
} // namespace kinkband
