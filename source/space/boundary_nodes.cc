#include <kinkband/space/boundary_nodes.h>

namespace kinkband
{
  BoundaryNodes::BoundaryNodes(const Space &space, const unsigned int boundary)
  {
    AssertIndexRange(boundary, space.marked_nodes.size());
    // Each node gets two numbers: the integral of its shape function over the boundary,
    // and a number that is positive if the node lies on the boundary.
    NodalValues sums(2 * space.n_nodes());
    for (const Space::Face &face : space.faces)
      if (std::binary_search(face.boundaries.begin(), face.boundaries.end(), boundary))
        for (std::size_t i = 0; i < face.values.size(); ++i) {
          const std::size_t node = space.nodes_of(face.cell)[i % space.nodes_per_cell];
          sums[2 * node] +=
              face.share * face.JxW[i / space.nodes_per_cell] * face.values[i];
          sums[2 * node + 1] += std::abs(face.values[i]);
        }
    for (const std::size_t node : space.marked_nodes[boundary])
      sums[2 * node + 1] = 1;
    space.sum_on_owners(sums, 2);

    for (unsigned int node = 0; node < space.n_owned_nodes; ++node)
      if (sums[2 * node + 1] > 0) {
        nodes.push_back({node, sums[2 * node]});
        area += sums[2 * node];
      }
    area = dealii::Utilities::MPI::sum(area, space.communicator);
    const double count = dealii::Utilities::MPI::sum(nodes.size(), space.communicator);
    for (Node &node : nodes)
      node.weight = area > 0 ? node.weight / area : 1 / count;
  }
} // namespace kinkband
