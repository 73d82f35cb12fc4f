#pragma once

#include <kinkband/space/space.h>

namespace kinkband
{
  /// The owned nodes on one boundary, with hanging and periodic ones as they are.
  struct BoundaryNodes
  {
    BoundaryNodes(const Space &space, unsigned int boundary);

    struct Node
    {
      unsigned int node;
      double weight; ///< In the mean: by area, or equal if there is none.
    };

    std::vector<Node> nodes;
    double area = 0;
  };
} // namespace kinkband
