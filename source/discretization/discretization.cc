#include <kinkband/base/collective.h>
#include <kinkband/discretization/discretization.h>

namespace kinkband
{
  namespace MPI = dealii::Utilities::MPI;

  Discretization::Discretization(const Space &space, const Parameters &parameters)
      : space(space)
      , materials(space, parameters)
      , loading(space, parameters)
      , assembler(space, materials, parameters)
      , measurements(space, loading, parameters)
      , nodal_volumes(space.n_nodes())
  {
    NodalValues resistances(space.n_nodes() * space.n_components());
    NodalValues viscosities = resistances;
    on_all_ranks(space.communicator, [&] {
      for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
        const auto &JxW = space.shapes[space.cells[cell].shape].JxW;
        for (unsigned int q = 0; q < JxW.size(); ++q) {
          volume += JxW[q];
          stiffness += JxW[q] * materials.stiffness(cell, q);
        }

        const auto &material = parameters.materials[space.cells[cell].material];
        for (unsigned int a = 0; a < space.nodes_per_cell; ++a) {
          double weight = 0;
          for (unsigned int q = 0; q < JxW.size(); ++q)
            weight += JxW[q] * space.values[q * space.nodes_per_cell + a];
          const unsigned int node = space.nodes_of(cell)[a];
          const Triple &point = space.positions[node];
          nodal_volumes[node] += weight;
          resistances[space.slip_of(node)] += weight * material.slip_resistance(point);
          viscosities[space.slip_of(node)] += weight * material.viscosity(point);
        }
      }
    });

    volume = MPI::sum(volume, space.communicator);
    stiffness = MPI::sum(stiffness, space.communicator) / volume;
    space.accumulate(nodal_volumes, 1);
    space.distribute(nodal_volumes, 1);
    slip_resistance = space.condense(std::move(resistances));
    viscosity = space.condense(std::move(viscosities));
    // A hanging Q2 node has a negative weight on one master, which shows where a
    // coefficient jumps.
    for (Vector *weights : {&slip_resistance, &viscosity})
      for (double &weight : *weights)
        weight = std::max(weight, 0.);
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
