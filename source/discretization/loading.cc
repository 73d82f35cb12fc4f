#include <kinkband/base/collective.h>
#include <kinkband/discretization/loading.h>

namespace kinkband
{
  Loading::Loading(const Space &space, const Parameters &parameters)
      : space(space)
      , parameters(parameters)
      , areas(parameters.mesh.boundaries.size(), NodalValues(space.n_nodes()))
  {
    const unsigned int n_nodes = space.nodes_per_cell;
    for (const Space::Face &face : space.faces)
      for (const unsigned int boundary : face.boundaries)
        for (unsigned int q = 0; q < face.JxW.size(); ++q)
          for (unsigned int a = 0; a < n_nodes; ++a)
            areas[boundary][space.nodes_of(face.cell)[a]] +=
                face.share * face.JxW[q] * face.values[q * n_nodes + a];
    for (NodalValues &area : areas)
      space.accumulate(area, 1);
    find_prescribed_unknowns();
  }

  void Loading::find_prescribed_unknowns()
  {
    // Where two boundaries meet, the later one decides.
    std::map<unsigned int, const Expression *> sources;
    for (const BoundaryParameters &boundary : parameters.boundaries)
      for (unsigned int c = 0; c <= space.dim; ++c)
        if (const auto &value = c < space.dim ? boundary.displacement[c] : boundary.slip)
          for (unsigned int node = 0; node < space.n_owned_nodes; ++node)
            if (areas[boundary.boundary][node] > 0)
              sources[node * space.n_components() + c] = &*value;

    NodalValues without_slip(space.n_nodes());
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
      if (!parameters.materials[space.cells[cell].material].slip_enabled)
        for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
          without_slip[space.nodes_of(cell)[a]] = 1;
    space.accumulate(without_slip, 1);

    prescribed_unknowns.resize(space.n_owned());
    for (unsigned int node = 0; node < space.n_owned_nodes; ++node)
      if (without_slip[node] != 0) {
        prescribed_unknowns[space.slip_of(node)] = 1;
        sources.erase(space.slip_of(node));
      }
    prescriptions.assign(sources.begin(), sources.end());
    for (const auto &[unknown, value] : prescriptions)
      prescribed_unknowns[unknown] = 1;
  }

  Vector Loading::prescribed_values(const double time) const
  {
    Vector values = space.zero_vector();
    on_all_ranks(space.communicator, [&] {
      for (const auto &[unknown, value] : prescriptions)
        values.local_element(unknown) =
            (*value)(space.positions[unknown / space.n_components()], time);
    });
    return values;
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
    return space.condense(std::move(nodal));
  }

  std::vector<Triple> Loading::traction_resultants(const double time) const
  {
    std::vector<Triple> resultants(areas.size());
    integrate_tractions(time,
                        [&](auto boundary, auto, auto component, const double force) {
                          resultants[boundary][component] += force;
                        });
    return resultants;
  }

  std::vector<double> Loading::resultants(const double time) const
  {
    std::vector<double> all;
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
    double largest_change = 0;
    double force = std::numeric_limits<double>::quiet_NaN();
    for (std::size_t i = 0; i < after.size(); ++i)
      // Between equal and opposite ones, round-off is not to choose.
      if (const double change = after[i] - before[i];
          std::abs(change) > (1 + 1e-9) * largest_change) {
        largest_change = std::abs(change);
        force = std::copysign(1, change) * (time == step[0] ? before : after)[i];
      }
    return force;
  }
} // namespace kinkband
