#pragma once

#include <kinkband/base/errors.h>
#include <kinkband/mesh/mesh_description.h>

#include <optional>

namespace kinkband
{
  /// The groups with this name, or else the one with this number. The exact spelling
  /// wins over those that differ in letter case.
  std::vector<unsigned int> matching_groups(const std::vector<MeshGroup> &groups,
                                            const std::string &name);

  /// The same where there has to be one. `kind` is "boundary" or "region".
  unsigned int find_group(const std::vector<MeshGroup> &groups,
                          const std::string &name,
                          const std::string &kind,
                          const Origin &origin);
} // namespace kinkband
