#include <kinkband/mechanics/slip_scaling.h>

namespace kinkband
{
  SlipScaling::SlipScaling(const Space &space, const Parameters &parameters)
  {
    Mask is_listed(space.n_owned_slip_nodes);
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
      const Triple &of_material =
          parameters.materials[space.cells[cell].material].resistance_ratios;
      for (const unsigned int node :
           dealii::ArrayView(space.slip_nodes_of(cell), space.nodes_per_cell))
        if (node < is_listed.size() && std::exchange(is_listed[node], 1) == 0)
          for (unsigned int k = 0; k < space.n_slips; ++k)
            if (of_material[k] != 1)
              ratios.emplace_back(space.slip_of(node) + k, of_material[k]);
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
