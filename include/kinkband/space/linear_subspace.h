#pragma once

#include <kinkband/space/spaces.h>

namespace kinkband
{
  /// The Q1 functions within a Q2 space, on the same cells.
  class LinearSubspace
  {
  public:
    LinearSubspace(const Spaces &quadratic, const Spaces &linear);

    /// Calls visit(node, vertex, weight) for the entries of the interpolation, from this
    /// space's local nodes to the other's owned ones.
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

    /// It has only its nodes, cells and constraints.
    const Space space;

  private:
    std::vector<unsigned int> first_parent{0};
    std::vector<unsigned int> parents; ///< The vertices in whose middle a node lies.
  };
} // namespace kinkband
