#include <kinkband/assembly/pressure_load.h>
#include <kinkband/base/collective.h>
#include <kinkband/mechanics/loading.h>

namespace kinkband
{
  Loading::Loading(const Space &space, const Parameters &parameters)
      : space(space)
      , parameters(parameters)
  {
  }

  template <typename Add>
  void Loading::integrate_tractions(const double time, const Add &add) const
  {
    const unsigned int n_nodes = space.nodes_per_cell;
    for (const BoundaryParameters &boundary : parameters.boundaries)
      for (unsigned int c = 0; c < space.dim; ++c) {
        if (!boundary.traction[c])
          continue;
        for (const Space::Face &face : space.faces) {
          const auto &names = face.boundaries;
          if (!std::binary_search(names.begin(), names.end(), boundary.boundary))
            continue;
          for (unsigned int q = 0; q < face.JxW.size(); ++q) {
            const double *values = &face.values[q * n_nodes];
            const double force =
                face.share * face.JxW[q] *
                (*boundary.traction[c])(space.position(face.cell, values), time);
            for (unsigned int a = 0; a < n_nodes; ++a)
              add(boundary.boundary, space.nodes_of(face.cell)[a], c, force * values[a]);
          }
        }
      }
  }

  void Loading::add_body_force(const double time, NodalValues &nodal) const
  {
    const unsigned int n_nodes = space.nodes_per_cell;
    for (unsigned int c = 0; c < space.dim; ++c) {
      const auto &density = parameters.body_force[c];
      for (unsigned int cell = 0; density && cell < space.cells.size(); ++cell)
        for (unsigned int q = 0; q < space.points_per_cell; ++q) {
          const double *values = &space.values[q * n_nodes];
          const double force = space.shapes[space.cells[cell].shape].JxW[q] *
                               (*density)(space.position(cell, values), time);
          for (unsigned int a = 0; a < n_nodes; ++a)
            nodal[space.nodes_of(cell)[a] * space.n_components() + c] +=
                force * values[a];
        }
    }
  }

  Vector Loading::forces(const double time) const
  {
    NodalValues nodal(space.n_nodes() * space.n_components());
    on_all_ranks(space.communicator, [&] {
      add_body_force(time, nodal);
      integrate_tractions(time, [&](auto, auto node, auto component, const double force) {
        nodal[node * space.n_components() + component] += force;
      });
    });
    return space.condense_forces(std::move(nodal));
  }

  std::vector<Triple> Loading::traction_resultants(const double time) const
  {
    std::vector<Triple> resultants(parameters.mesh.boundaries.size());
    integrate_tractions(time,
                        [&](auto boundary, auto, auto component, const double force) {
                          resultants[boundary][component] += force;
                        });
    return resultants;
  }

  std::vector<double> Loading::resultants(const double time) const
  {
    std::vector<double> all = PressureLoad(space, parameters, time).thrusts();
    NodalValues nodal(space.n_nodes() * space.n_components());
    on_all_ranks(space.communicator, [&] {
      for (const Triple &resultant : traction_resultants(time))
        all.insert(all.end(), resultant.begin(), resultant.end());
      add_body_force(time, nodal);
    });
    const std::size_t first = all.size();
    all.resize(first + space.n_components());
    for (std::size_t i = 0; i < nodal.size(); ++i)
      all[first + i % space.n_components()] += nodal[i];
    dealii::Utilities::MPI::sum(all, space.communicator, all);
    return all;
  }

  double Loading::rising_force(const double time, const std::array<double, 2> &step) const
  {
    const std::vector<double> before = resultants(step[0]);
    const std::vector<double> after = resultants(step[1]);
    const std::vector<double> now = resultants(time);
    double largest_change = 0;
    double force = std::numeric_limits<double>::quiet_NaN();
    for (std::size_t i = 0; i < after.size(); ++i)
      // A later resultant has to change by clearly more than an earlier one. Otherwise
      // round-off would choose between equal and opposite loads.
      if (const double change = after[i] - before[i];
          std::abs(change) > (1 + 1e-9) * largest_change) {
        largest_change = std::abs(change);
        force = std::copysign(1, change) * now[i];
      }
    return force;
  }
} // namespace kinkband
