#pragma once

#include <kinkband/space/mesh.h>

namespace kinkband
{
  /// One rank's cells and nodal values, in a form that any partition can take up.
  struct Snapshot
  {
    /// Names an owned node by a cell that has it. Constrained ones are left out, unless
    /// there are jumps: which node of a periodic pair is the master depends on the
    /// partition.
    struct Node
    {
      std::uint32_t cell; ///< Index into `cells`.
      std::uint32_t index;
    };

    BoxRows rows; ///< See Mesh::rows().
    std::vector<CellKey> cells;
    std::vector<Node> nodes;
    std::vector<std::vector<double>> fields; ///< [part of a field][node][component]
  };

  Snapshot take_snapshot(const Mesh &mesh, const std::vector<Vector *> &fields);

  /// Rebuilds the mesh and the fields from all ranks' snapshots. They are loaded one
  /// at a time, so that no rank holds all values.
  void restore_snapshots(Mesh &mesh,
                         unsigned int n_snapshots,
                         const std::function<Snapshot(unsigned int)> &load,
                         const std::vector<Vector *> &fields);

  /// The same within one run, from each rank's own snapshot.
  void roll_back(Mesh &mesh, const Snapshot &own, const std::vector<Vector *> &fields);
} // namespace kinkband
