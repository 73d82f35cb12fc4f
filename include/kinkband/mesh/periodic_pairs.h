#pragma once

#include <kinkband/base/errors.h>
#include <kinkband/mesh/mesh_description.h>

#include <optional>

namespace kinkband
{
  /// Pairs up two equally long lists of points that are translates of each other. Entry i
  /// of the result is the index of the point in `second` that lies within `tolerance` of
  /// first[i] + offset. Returns nothing unless the pairing is one to one.
  std::optional<Vertices> match_points(const std::vector<Triple> &first,
                                       const std::vector<Triple> &second,
                                       const Triple &offset,
                                       double tolerance);

  /// Adds the PeriodicPair of the boundaries with the indices `first` and `second` to the
  /// mesh. It finds the translation between them, and moves each vertex of the second
  /// boundary exactly onto the translate of its partner. Throws an InputError that names
  /// `origin` unless the two lie on the surface, share no vertex, and match face by face.
  void add_periodic_pair(MeshDescription &mesh,
                         unsigned int first,
                         unsigned int second,
                         const Origin &origin);

  /// Returns the dual basis of the pairs' offsets: vectors dₚ with dₚ · offset(q) = 1 for
  /// p = q, and 0 otherwise. The linear function dₚ · x thus rises by one across pair p
  /// and is periodic across the others.
  ///
  /// A pair whose offset is a linear combination of earlier offsets gets the zero vector,
  /// and is left out of these conditions.
  std::vector<Triple> dual_offsets(const std::vector<PeriodicPair> &pairs);
} // namespace kinkband
