#pragma once

#include <kinkband/base/archive.h>
#include <kinkband/evolution/trajectory.h>

namespace kinkband
{
  /// Whether a release has written checkpoints of this earlier version.
  constexpr bool is_released_version(const std::uint64_t version)
  {
    return version == 1 || version == 2 || version == 5;
  }

  /// Reads a trajectory without its fields from such a checkpoint. Its events have only
  /// their time, load and travel. What the version lacks is left to migrate().
  Trajectory read_released_trajectory(Archive &archive);

  /// The load and the travel at a time, by linear interpolation between the rows. It
  /// stands in for the record of an event of which only the time is known.
  Record point_at(const std::vector<Record> &rows, double time);
} // namespace kinkband
