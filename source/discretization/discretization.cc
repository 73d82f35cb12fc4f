#include <kinkband/base/collective.h>
#include <kinkband/discretization/discretization.h>

namespace kinkband
{
  namespace MPI = dealii::Utilities::MPI;

  namespace
  {
    std::vector<BoundaryNodes> find_boundaries(const Space &space)
    {
      std::vector<BoundaryNodes> boundaries;
      boundaries.reserve(space.marked_nodes.size());
      for (unsigned int b = 0; b < space.marked_nodes.size(); ++b)
        boundaries.emplace_back(space, b);
      return boundaries;
    }
  } // namespace

  Discretization::Discretization(const Space &space, const Parameters &parameters)
      : space(space)
      , materials(space, parameters)
      , boundaries(find_boundaries(space))
      , supports(space, parameters, boundaries)
      , walls(space, parameters, boundaries, supports.prescribed())
      , loading(space, parameters)
      , assembler(space, materials, parameters)
      , measurements(space, loading, parameters, boundaries)
      , resistance(space, parameters)
      , nodal_volumes(space.n_nodes())
  {
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
      const auto &JxW = space.shapes[space.cells[cell].shape].JxW;
      for (unsigned int q = 0; q < JxW.size(); ++q) {
        volume += JxW[q];
        stiffness += JxW[q] * materials.stiffness(cell, q);
      }
      for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
        nodal_volumes[space.nodes_of(cell)[a]] += space.nodal_volume(cell, a);
    }
    volume = MPI::sum(volume, space.communicator);
    stiffness = MPI::sum(stiffness, space.communicator) / volume;
    space.accumulate(nodal_volumes, 1);
    space.distribute(nodal_volumes, 1);
  }

  NodalValues layer_pressure(const Discretization &discretization, const Vector &x)
  {
    const Space &space = discretization.space;
    NodalValues pressure = discretization.assembler.integrate_pressure(x);
    space.accumulate(pressure, 1);
    for (unsigned int node = 0; node < space.n_owned_nodes; ++node)
      pressure[node] /= discretization.nodal_volumes[node];
    space.distribute(pressure, 1);
    return pressure;
  }

  double max_slip(const Space &space, const Vector &x)
  {
    double largest = 0;
    for (unsigned int node = 0; node < space.n_owned_nodes; ++node)
      largest = std::max(largest, std::abs(x.local_element(space.slip_of(node))));
    return MPI::max(largest, space.communicator);
  }

  double stress_at_rest(const Discretization &discretization)
  {
    const Space &space = discretization.space;
    double largest = 0;
    discretization.assembler.visit_points(
        NodalValues(space.n_nodes() * space.n_components()),
        [&](const PointState &state) {
          for (const double stress : state.piola_stress)
            largest = std::max(largest, std::abs(stress));
        });
    return MPI::max(largest, space.communicator);
  }
} // namespace kinkband
