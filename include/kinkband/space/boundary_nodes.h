#pragma once

#include <kinkband/space/space.h>

namespace kinkband
{
  /// The owned displacement nodes on one named boundary, with the weights that give the
  /// mean of a field over it. Hanging nodes and periodic copies are listed themselves,
  /// and are not replaced by their masters.
  struct BoundaryNodes
  {
    /// `boundary` is an index into MeshDescription::boundaries. Collective.
    BoundaryNodes(const Space &space, unsigned int boundary);

    struct Node
    {
      unsigned int node;
      /// ∫ N over the boundary, divided by `area`. On a boundary without area, such as a
      /// set of points, all nodes have the same weight. The weights of all ranks sum to
      /// 1.
      double weight;
    };

    std::vector<Node> nodes;
    /// The undeformed area of the whole boundary, over all ranks. In 2D it is a length.
    double area = 0;
  };
} // namespace kinkband
