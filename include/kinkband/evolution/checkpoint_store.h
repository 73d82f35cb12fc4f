#pragma once

#include <kinkband/evolution/adaptive_problem.h>

namespace kinkband
{
  /// Where an evolution leaves what it needs to go on later. Collective.
  class CheckpointStore
  {
  public:
    virtual ~CheckpointStore() = default;

    virtual void save(Trajectory &trajectory, const AdaptiveProblem &problem) = 0;

    /// Takes up the newest undamaged checkpoint, and returns whether there was one.
    /// Throws if it is of a different case.
    virtual bool load(Trajectory &trajectory,
                      AdaptiveProblem &problem,
                      const std::function<void(const std::string &)> &note) = 0;
  };
} // namespace kinkband
