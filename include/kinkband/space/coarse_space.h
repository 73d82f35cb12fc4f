#pragma once

#include <kinkband/space/field_split.h>

namespace kinkband
{
  /// The Q1 space on the cells of a Q2 space, and the interpolation P from Q1 to Q2. It
  /// is the coarse level of the multigrid cycle.
  class CoarseSpace
  {
  public:
    /// Both arguments must belong to the same triangulation.
    CoarseSpace(const FieldSplit &quadratic, const FieldSplit &linear);

    /// Calls visit(node, vertex, weight) for each nonzero entry of P. `node` is an owned
    /// node of the Q2 space, and `vertex` is a local node of the Q1 space, which may be a
    /// ghost. The weight applies to all components.
    template <typename Visit>
    void for_weights(const Visit &visit) const
    {
      for (std::size_t node = 0; node + 1 < first_parent.size(); ++node) {
        const unsigned int first = first_parent[node];
        const unsigned int end = first_parent[node + 1];
        const double weight = 1. / std::max(end - first, 1U);
        for (unsigned int k = first; k < end; ++k)
          visit(node, std::size_t(parents[k]), weight);
      }
    }

    /// The Q1 space. It comes from tabulate_nodes(), so it has nodes, cells and
    /// constraints, but no shapes or faces.
    const Space space;

  private:
    /// The parents of the owned Q2 node i are the entries [first_parent[i],
    /// first_parent[i + 1]) of `parents`.
    std::vector<unsigned int> first_parent{0};
    /// The parents of a Q2 node are the 1, 2, 4 or 8 vertices in whose middle it lies.
    std::vector<unsigned int> parents;
  };
} // namespace kinkband
