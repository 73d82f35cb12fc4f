#include <kinkband/algebra/groups.h>
#include <kinkband/base/collective.h>
#include <kinkband/mechanics/discretization.h>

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
      , parameters(parameters)
      , materials(space, parameters)
      , boundaries(find_boundaries(space))
      , supports(space, parameters, boundaries)
      , walls(space, parameters, boundaries, supports.prescribed())
      , loading(space, parameters)
      , assembler(space, materials, parameters)
      , resistance(space, parameters)
      , nodal_volumes(space.n_nodes())
  {
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
      const auto &JxW = space.shapes[space.cells[cell].shape].JxW;
      for (unsigned int q = 0; q < JxW.size(); ++q) {
        volume += JxW[q];
        stiffness += JxW[q] * materials.stiffness(cell, q);
      }
      // Only the strain node of a section comes after both the displacement and the slip
      // nodes. It acts on the whole cell.
      for (unsigned int a = 0; a < space.n_cell_nodes(); ++a)
        nodal_volumes[space.nodes_of(cell)[a]] +=
            a < 2 * space.nodes_per_cell
                ? space.nodal_volume(cell, a % space.nodes_per_cell)
                : std::accumulate(JxW.begin(), JxW.end(), 0.);
    }
    volume = MPI::sum(volume, space.communicator);
    stiffness = MPI::sum(stiffness, space.communicator) / volume;
    space.accumulate(nodal_volumes, 1);
    space.distribute(nodal_volumes, 1);
  }

  NodalValues layer_pressure(const Discretization &discretization,
                             const Vector &x,
                             const Mask *wanted)
  {
    const Space &space = discretization.space;
    Mask cells(space.cells.size(), 1);
    if (wanted != nullptr) {
      Vector flags = zero_like(x);
      std::copy(wanted->begin(), wanted->end(), flags.begin());
      const NodalValues nodal = space.expand(flags);
      const auto is_wanted = [&](const unsigned int node) {
        return !vanishes(space.slip_at(nodal, node));
      };
      for (unsigned int cell = 0; cell < cells.size(); ++cell) {
        const unsigned int *nodes = space.slip_nodes_of(cell);
        cells[cell] = std::any_of(nodes, nodes + space.nodes_per_cell, is_wanted) ? 1 : 0;
      }
    }
    NodalValues pressure = discretization.assembler.integrate_pressure(x, cells);
    space.accumulate(pressure, 1);
    for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node)
      pressure[node] /= discretization.nodal_volumes[node];
    space.distribute(pressure, 1);
    return pressure;
  }

  NodalValues nodal_resistance(const Discretization &discretization,
                               const Vector &x,
                               const Vector &accumulated_slip)
  {
    const Space &space = discretization.space;
    Vector weights = discretization.resistance.weights(accumulated_slip);
    if (discretization.resistance.bias.size() > 0)
      weights -= discretization.resistance.bias;
    if (discretization.resistance.has_friction)
      discretization.resistance.add_friction(layer_pressure(discretization, x), weights);
    NodalValues resistance(space.n_nodes());
    for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node)
      resistance[node] =
          weights.local_element(space.slip_of(node)) / discretization.nodal_volumes[node];
    space.distribute(resistance, 1);
    return resistance;
  }

  Vector slip_distances(const Space &space, const Vector &x)
  {
    Vector distances = zero_like(x);
    for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node)
      distances.local_element(space.slip_of(node)) = length_of(space.slip_at(x, node));
    return distances;
  }

  double max_slip(const Discretization &discretization, const Vector &x)
  {
    const Space &space = discretization.space;
    const Vector field = discretization.scaling.with_true_slip(x);
    double largest = 0;
    for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node)
      largest = std::max(largest, length_of(space.slip_at(field, node)));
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
