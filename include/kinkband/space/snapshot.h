#pragma once

#include <kinkband/space/mesh.h>

namespace kinkband
{
  /// One rank's share of the mesh and of some fields. It names cells by their CellKey and
  /// nodes by their place in a cell, so it can be restored on any number of ranks.
  /// Checkpoints store it, and it also serves to undo a change of the mesh.
  struct Snapshot
  {
    /// An owned node of the continuous space, named by one cell that has it.
    ///
    /// Constrained nodes are left out, unless the case prescribes jumps across periodic
    /// pairs. The two sides of a pair then have different values, and both are stored,
    /// because the partition decides which side holds the masters.
    struct Node
    {
      std::uint32_t cell; ///< Index into `cells`.
      /// The number of the node within that cell.
      std::uint32_t index;
    };

    BoxRows rows; ///< See Mesh::rows().
    /// The active cells that the rank owns.
    std::vector<CellKey> cells;
    std::vector<Node> nodes;
    /// One list for each Vector of FieldSplit::take_apart(). It holds the values at
    /// `nodes`, as [node][component].
    std::vector<std::vector<double>> fields;
  };

  /// Records this rank's cells and its values of the fields. Collective.
  Snapshot take_snapshot(const Mesh &mesh, const std::vector<Vector *> &fields);

  /// Rebuilds the mesh and the fields from the snapshots that `n_snapshots` ranks took.
  /// Every rank calls load(i) for all of them, one at a time, so that no rank holds all
  /// values at once. Collective.
  void restore_snapshots(Mesh &mesh,
                         unsigned int n_snapshots,
                         const std::function<Snapshot(unsigned int)> &load,
                         const std::vector<Vector *> &fields);

  /// Returns the mesh and the fields to an earlier state of the same run. Each rank
  /// passes the snapshot that it took itself. Collective.
  void roll_back(Mesh &mesh, const Snapshot &own, const std::vector<Vector *> &fields);
} // namespace kinkband
