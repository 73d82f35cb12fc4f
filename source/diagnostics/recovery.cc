#include <kinkband/diagnostics/recovery.h>

namespace kinkband
{
  Recovery::Recovery(const Discretization &discretization, const unsigned int width)
      : discretization(discretization)
      , width(width)
      , sums(std::size_t(discretization.space.n_nodes()) * width)
  {
  }

  KINKBAND_VECTORISED void Recovery::add(const unsigned int cell,
                                         const unsigned int point,
                                         const double *quantities)
  {
    const Space &space = discretization.space;
    const double JxW = space.shapes[space.cells[cell].shape].JxW[point];
    for (unsigned int a = 0; a < space.nodes_per_cell; ++a) {
      const double weight = JxW * space.values[point * space.nodes_per_cell + a];
      double *sum = &sums[std::size_t(space.slip_nodes_of(cell)[a]) * width];
      for (unsigned int i = 0; i < width; ++i)
        sum[i] += weight * quantities[i];
    }
  }

  NodalValues Recovery::finish()
  {
    const Space &space = discretization.space;
    space.accumulate(sums, width);
    for (std::size_t node = 0; node < space.n_owned_slip_nodes; ++node)
      for (unsigned int i = 0; i < width; ++i)
        sums[node * width + i] /= discretization.nodal_volumes[node];
    space.distribute(sums, width);
    return std::move(sums);
  }
} // namespace kinkband
