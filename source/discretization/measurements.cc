#include <kinkband/base/collective.h>
#include <kinkband/discretization/measurements.h>

#include <numeric>

namespace kinkband
{
  namespace MPI = dealii::Utilities::MPI;

  Measurements::Measurements(const Space &space,
                             const Loading &loading,
                             const Parameters &parameters,
                             const std::vector<BoundaryNodes> &boundaries)
      : space(space)
      , loading(loading)
      , boundaries(boundaries)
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
      for (const MeshGroup &boundary : parameters.mesh.boundaries)
        add_vector(quantity + boundary.name);
    for (unsigned int p = 1; p <= parameters.output.probes.size(); ++p) {
      add_vector("probe_" + std::to_string(p));
      names.push_back("probe_" + std::to_string(p) + "_slip");
    }
    return names;
  }

  std::vector<double> Measurements::take(const Assembler &assembler,
                                         const Vector &x,
                                         const Vector &residual,
                                         const double time) const
  {
    const unsigned int dim = space.dim;
    const unsigned int n = space.n_components();
    const NodalValues nodal = space.expand(x);
    const std::vector<Triple> tractions = loading.traction_resultants(time);

    std::vector<double> values(2 * dim * boundaries.size());
    for (unsigned int b = 0; b < boundaries.size(); ++b) {
      std::copy_n(tractions[b].begin(), dim, &values[b * dim]);
      for (const auto &[node, weight] : boundaries[b].nodes)
        for (unsigned int c = 0; c < dim; ++c)
          values[(boundaries.size() + b) * dim + c] += weight * nodal[node * n + c];
    }
    reactions.add(assembler, nodal, residual, values.data());

    for (unsigned int p = 0; p < space.probes.size(); ++p)
      for (unsigned int c = 0; c < n; ++c) {
        const Space::Probe &probe = space.probes[p];
        double value = 0;
        for (unsigned int a = 0; a < probe.values.size(); ++a)
          value += probe.values[a] * nodal[space.nodes_of(probe.cell)[a] * n + c];
        values.push_back(value / probe_multiplicity[p]);
      }

    MPI::sum(values, space.communicator, values);
    return values;
  }
} // namespace kinkband
