#include <kinkband/mechanics/slip_scaling.h>

namespace kinkband
{
  SlipScaling::SlipScaling(const Space &space, const Parameters &parameters)
  {
    for (unsigned int k = 1; k < space.n_slips; ++k) {
      // A rank may own the node of a ply without having any cell of that ply.
      NodalValues nodal(space.n_nodes(), std::numeric_limits<double>::infinity());
      for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
        for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
          nodal[space.slip_nodes_of(cell)[a]] =
              parameters.materials[space.cells[cell].material].resistance_ratios[k];
      space.share_minimum(nodal);
      for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node)
        if (nodal[node] != 1 && std::isfinite(nodal[node]))
          ratios.emplace_back(space.slip_of(node) + k, nodal[node]);
    }
  }

  Vector SlipScaling::with_true_slip(Vector field) const
  {
    for (const auto &[i, ratio] : ratios)
      field.local_element(i) /= ratio;
    return field;
  }

  Vector SlipScaling::with_scaled_slip(Vector field) const
  {
    for (const auto &[i, ratio] : ratios)
      field.local_element(i) *= ratio;
    return field;
  }
} // namespace kinkband
