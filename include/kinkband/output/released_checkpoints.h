#pragma once

#include <kinkband/base/archive.h>
#include <kinkband/evolution/trajectory.h>

namespace kinkband
{
  /// Whether this is an older checkpoint format that can still be read. The versions 3
  /// and 4 were never part of a release, and are refused.
  constexpr bool is_released_version(const std::uint64_t version)
  {
    return version == 1 || version == 2 || version == 5;
  }

  /// Reads a trajectory, without its vectors, from a checkpoint of an older format. The
  /// records of its events have only their time, load and travel. Call migrate()
  /// afterwards, which fills in what that format lacks.
  Trajectory read_released_trajectory(Archive &archive);

  /// Returns a record that has only the time, the load and the travel, interpolated
  /// linearly between the rows. It stands in for an event of which an older checkpoint
  /// has kept only the time. There must be at least one row.
  Record point_at(const std::vector<Record> &rows, double time);
} // namespace kinkband
