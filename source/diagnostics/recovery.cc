#include <kinkband/diagnostics/recovery.h>

namespace kinkband
{
  Recovery::Recovery(const Discretization &discretization, const unsigned int width)
      : discretization(discretization)
      , width(width)
      , sums(std::size_t(discretization.space.n_nodes()) * width)
      , volumes(discretization.space.n_nodes())
  {
  }

  KINKBAND_VECTORISED void Recovery::add(const unsigned int cell,
                                         const unsigned int point,
                                         const double *quantities)
  {
    const Space &space = discretization.space;
    const double JxW = space.shapes[space.cells[cell].shape].JxW[point];
    for (unsigned int a = 0; a < space.nodes_per_cell; ++a) {
      const unsigned int node = space.slip_nodes_of(cell)[a];
      if (!space.has_one_master(node))
        continue;
      const double weight = JxW * space.values[point * space.nodes_per_cell + a];
      volumes[node] += weight;
      double *sum = &sums[std::size_t(node) * width];
      for (unsigned int i = 0; i < width; ++i)
        sum[i] += weight * quantities[i];
    }
  }

  NodalValues Recovery::finish()
  {
    AssertDimension(sums.size(), volumes.size() * width);
    const Space &space = discretization.space;
    space.accumulate(sums, width);
    space.accumulate(volumes, 1);
    for (std::size_t node = 0; node < space.n_owned_slip_nodes; ++node)
      for (unsigned int i = 0; i < width && volumes[node] > 0; ++i)
        sums[node * width + i] /= volumes[node];
    space.distribute(sums, width);
    return std::move(sums);
  }
} // namespace kinkband
