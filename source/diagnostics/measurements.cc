#include <kinkband/base/collective.h>
#include <kinkband/diagnostics/measurements.h>
#include <kinkband/diagnostics/plate_reading.h>

#include <numeric>

namespace kinkband
{
  namespace MPI = dealii::Utilities::MPI;

  Measurements::Measurements(const Discretization &discretization)
      : discretization(discretization)
      , space(discretization.space)
      , parameters(discretization.parameters)
      , loading(discretization.loading)
      , boundaries(discretization.boundaries)
      , reactions(space, parameters, boundaries)
  {
    for (const Space::Probe &probe : space.probes) {
      probe_multiplicity.push_back(
          MPI::sum(probe.values.empty() ? 0. : 1., space.communicator));
      if (probe_multiplicity.back() == 0) {
        const InputError error(parameters.output.probes_origin,
                               "probe " + std::to_string(probe_multiplicity.size()) +
                                   " lies outside the body",
                               "Give each probe a point of the undeformed mesh.");
        throw SharedError(error);
      }
    }
  }

  std::vector<std::string> Measurements::names(const Parameters &parameters)
  {
    std::vector<std::string> names;
    const auto add_vector = [&](const std::string &stem) {
      for (unsigned int c = 0; c < parameters.dimension; ++c)
        names.push_back(stem + '_' + "xyz"[c]);
    };
    for (const char *quantity : {"force_", "displacement_"})
      for (const std::string &name : parameters.gauge_names())
        add_vector(quantity + name);
    for (unsigned int p = 1; p <= parameters.output.probes.size(); ++p) {
      add_vector("probe_" + std::to_string(p));
      names.push_back("probe_" + std::to_string(p) + "_slip");
    }
    for (const WallParameters &wall : parameters.walls)
      names.push_back("penetration_" + wall.name);
    if (parameters.is_plate())
      names.insert(names.end(), PlateReading::names.begin(), PlateReading::names.end());
    return names;
  }

  std::vector<double> Measurements::on_boundaries(const NodalValues &x,
                                                  const NodalValues &surface,
                                                  const double time) const
  {
    const unsigned int dim = space.dim;
    std::vector<Triple> tractions = loading.traction_resultants(time);
    PressureLoad(space, parameters, time).add_resultants(surface, tractions);
    const std::size_t n_gauges = boundaries.size() + parameters.walls.size();
    std::vector<double> values(2 * dim * n_gauges);
    for (unsigned int b = 0; b < boundaries.size(); ++b) {
      std::copy_n(tractions[b].begin(), dim, &values[b * dim]);
      for (const auto &[node, weight] : boundaries[b].nodes)
        for (unsigned int c = 0; c < dim; ++c)
          values[(n_gauges + b) * dim + c] += weight * x[node * space.n_components() + c];
    }
    return values;
  }

  std::vector<double> Measurements::take_prescribed(const Vector &x,
                                                    const Walls::Reading &walls,
                                                    const double time) const
  {
    const NodalValues nodal = space.expand(x);
    return complete(on_boundaries(nodal, NodalValues(nodal.size()), time), walls);
  }

  std::vector<double> Measurements::take(const Vector &x,
                                         const Vector &residual,
                                         const Walls::Reading &walls,
                                         const double time) const
  {
    AssertDimension(residual.locally_owned_size(), space.n_owned());
    const unsigned int n = space.n_components();
    const NodalValues nodal = space.expand(x);
    std::vector<double> values = on_boundaries(nodal, nodal, time);
    reactions.add(discretization.assembler, nodal, residual, values.data());

    for (unsigned int p = 0; p < space.probes.size(); ++p)
      for (unsigned int c = 0; c <= space.dim; ++c) {
        const auto &[cell, shape_values] = space.probes[p];
        double value = 0;
        for (unsigned int a = 0; a < shape_values.size(); ++a)
          value += shape_values[a] *
                   nodal[c < space.dim ? space.nodes_of(cell)[a] * n + c
                                       : space.slip_of(space.slip_nodes_of(cell)[a])];
        values.push_back(value / probe_multiplicity[p]);
      }
    values = complete(std::move(values), walls);
    if (parameters.is_plate())
      for (const double value : PlateReading(discretization, nodal).values())
        values.push_back(value);
    return values;
  }

  std::vector<double> Measurements::complete(std::vector<double> values,
                                             const Walls::Reading &walls) const
  {
    const unsigned int dim = space.dim;
    MPI::sum(values, space.communicator, values);

    for (unsigned int c = 0; c < dim; ++c) {
      for (std::size_t b = 0; b < walls.boundary_forces.size(); ++b)
        values[b * dim + c] += walls.boundary_forces[b][c];
      for (std::size_t w = 0; w < walls.forces.size(); ++w) {
        const auto [force, displacement] =
            columns_of(parameters, boundaries.size() + w, c);
        values[force] = walls.forces[w][c];
        values[displacement] = walls.displacements[w][c];
      }
    }
    values.insert(values.end(), walls.penetrations.begin(), walls.penetrations.end());
    return values;
  }
} // namespace kinkband
