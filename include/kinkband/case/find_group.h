#pragma once

#include <kinkband/base/errors.h>
#include <kinkband/mesh/mesh_description.h>

#include <optional>

namespace kinkband
{
  /// Returns the indices of the boundaries or regions that the user may mean by `name`.
  /// Three tests are tried in turn, until one has a match: the exact name, the name in
  /// any letter case, and the group's number in the mesh file.
  std::vector<unsigned int> matching_groups(const std::vector<MeshGroup> &groups,
                                            const std::string &name);

  /// Returns the index of the one group that matching_groups() finds. If there is none,
  /// or more than one, it throws an InputError that points at `origin`. `kind` is the
  /// word for a group in that message: "boundary" or "region".
  unsigned int find_group(const std::vector<MeshGroup> &groups,
                          const std::string &name,
                          const std::string &kind,
                          const Origin &origin);
} // namespace kinkband
