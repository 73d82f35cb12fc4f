#pragma once

#include <kinkband/base/errors.h>
#include <kinkband/mesh/mesh_description.h>

#include <optional>

namespace kinkband
{
  /// For each of the first points, the one of the second that lies an offset further.
  /// Empty unless all have one of their own.
  std::optional<Vertices> match_points(const std::vector<Triple> &first,
                                       const std::vector<Triple> &second,
                                       const Triple &offset,
                                       double tolerance);

  /// Finds the translation between two boundaries, and moves the second one's vertices
  /// exactly onto it. Throws InputError where the two do not match.
  void add_periodic_pair(MeshDescription &mesh,
                         unsigned int first,
                         unsigned int second,
                         const Origin &origin);

  /// For each pair, the gradient of the linear function that rises by one across it, and
  /// not across the others. It is zero for a pair whose offset is a combination of
  /// earlier ones.
  std::vector<Triple> dual_offsets(const std::vector<PeriodicPair> &pairs);
} // namespace kinkband
