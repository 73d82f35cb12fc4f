#include <kinkband/space/coarse_space.h>
#include <kinkband/space/sum_factorisation.h>

namespace kinkband
{
  CoarseSpace::CoarseSpace(const FieldSplit &quadratic, const FieldSplit &linear)
      : space(linear.unknowns())
  {
    // Loop over the continuous space, and over all parts at each node. A rank may own the
    // slip node of a ply without having a cell of that ply, so a loop over the cells' own
    // slip nodes would miss some.
    const Space &fine = quadratic.continuous;
    AssertDimension(fine.cells.size(), linear.continuous.cells.size());
    const std::vector<unsigned int> order = fine.lexicographic_nodes();
    std::vector<std::vector<unsigned int>> lists(quadratic.unknowns().n_owned_nodes);
    for (unsigned int cell = 0; cell < fine.cells.size(); ++cell)
      for (unsigned int a = 0; a < order.size(); ++a)
        for (std::size_t part = 0; part < quadratic.n_parts(); ++part) {
          const unsigned int node =
              quadratic.node_of(part, fine.nodes_of(cell)[order[a]]);
          if (node >= lists.size() || !lists[node].empty())
            continue;
          for (unsigned int v = 0; v < space.nodes_per_cell; ++v)
            if (SumFactorisation<3>::reaches(v, a))
              lists[node].push_back(
                  linear.node_of(part, linear.continuous.nodes_of(cell)[v]));
        }

    for (const std::vector<unsigned int> &list : lists) {
      parents.insert(parents.end(), list.begin(), list.end());
      first_parent.push_back(parents.size());
    }
  }
} // namespace kinkband
