#include <kinkband/base/collective.h>
#include <kinkband/discretization/measurements.h>

#include <numeric>

namespace kinkband
{
  namespace MPI = dealii::Utilities::MPI;

  namespace
  {
    /// Whether the boundary passes a reaction to the body in this component.
    bool carries_reaction(const Parameters &parameters,
                          const unsigned int boundary,
                          const unsigned int component)
    {
      const auto &all = parameters.boundaries;
      return std::any_of(all.begin(), all.end(), [&](const BoundaryParameters &b) {
        return b.periodic_with == boundary ||
               (b.boundary == boundary && (b.displacement[component] || b.periodic_with));
      });
    }
  } // namespace

  Measurements::Measurements(const Space &space,
                             const Loading &loading,
                             const Parameters &parameters)
      : space(space)
      , loading(loading)
      , areas(parameters.mesh.boundaries.size())
      , shares(areas.size())
  {
    for (unsigned int b = 0; b < areas.size(); ++b) {
      const NodalValues &nodal = loading.nodal_areas(b);
      areas[b] =
          MPI::sum(std::accumulate(nodal.begin(), nodal.end(), 0.), space.communicator);
    }
    share_reactions(parameters);
    find_stress_terms(parameters);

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

  void Measurements::share_reactions(const Parameters &parameters)
  {
    const unsigned int n = space.n_components();
    std::vector<double> n_supports(space.n_owned());
    for (const BoundaryParameters &boundary : parameters.boundaries)
      for (unsigned int c = 0; c < space.dim; ++c)
        if (boundary.displacement[c]) {
          NodalValues &share = shares[boundary.boundary];
          share.resize(space.n_nodes() * n);
          for (unsigned int node = 0; node < space.n_owned_nodes; ++node)
            if (loading.nodal_areas(boundary.boundary)[node] > 0) {
              share[node * n + c] = 1;
              ++n_supports[node * n + c];
            }
        }

    for (const BoundaryParameters &boundary : parameters.boundaries) {
      NodalValues &share = shares[boundary.boundary];
      const auto &held = boundary.displacement;
      if (!held[0] && !held[1] && !held[2])
        continue;
      for (unsigned int i = 0; i < space.n_owned(); ++i)
        share[i] /= std::max(n_supports[i], 1.);
      space.distribute(share, n);
    }
  }

  // The residual cannot tell which of two supports that meet at a node carries what,
  // nor what passes through a periodic boundary. The stress on the faces there decides.
  // The terms of the supports cancel in their sum, so that it stays the residual's.
  void Measurements::find_stress_terms(const Parameters &parameters)
  {
    const unsigned int n_nodes = space.nodes_per_cell;
    const auto add_term = [&](const Space::Face &face, const unsigned int carrier,
                              const unsigned int boundary, const unsigned int c) {
      StressTerm term{face.cell, boundary, c, {}};
      bool matters = false;
      for (unsigned int q = 0; q < face.JxW.size(); ++q) {
        double excess = boundary == carrier ? 1 : 0;
        for (unsigned int a = 0; a < n_nodes && !shares[boundary].empty(); ++a)
          excess -=
              face.values[q * n_nodes + a] *
              shares[boundary][space.nodes_of(face.cell)[a] * space.n_components() + c];
        matters |= std::abs(excess) > 1e-10;
        for (unsigned int j = 0; j < space.dim; ++j)
          term.area[j] += excess * face.JxW[q] * face.normals[q][j];
      }
      if (matters)
        stress_terms.push_back(term);
    };

    for (const Space::Face &face : space.faces)
      for (unsigned int c = 0; c < space.dim; ++c)
        for (const unsigned int carrier : face.boundaries)
          if (carries_reaction(parameters, carrier, c)) {
            for (unsigned int boundary = 0; boundary < areas.size(); ++boundary)
              add_term(face, carrier, boundary, c);
            break;
          }
  }

  void Measurements::add_stress_terms(const Assembler &assembler,
                                      const NodalValues &x,
                                      std::vector<double> &forces) const
  {
    Mask wanted(space.cells.size());
    for (const StressTerm &term : stress_terms)
      wanted[term.cell] = 1;

    std::map<unsigned int, std::array<double, 9>> mean_stress;
    const auto average = [&](const PointState &state) {
      const auto &JxW = space.shapes[space.cells[state.cell].shape].JxW;
      const double weight =
          JxW[state.point] / std::accumulate(JxW.begin(), JxW.end(), 0.);
      auto &mean = mean_stress[state.cell];
      for (unsigned int i = 0; i < mean.size(); ++i)
        mean[i] += weight * state.piola_stress[i];
    };
    assembler.visit_points(x, average, &wanted);

    const unsigned int dim = space.dim;
    for (const auto &[cell, boundary, c, area] : stress_terms)
      for (unsigned int j = 0; j < dim; ++j)
        forces[boundary * dim + c] += mean_stress[cell][c * dim + j] * area[j];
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

    std::vector<double> values(2 * dim * areas.size());
    for (unsigned int b = 0; b < areas.size(); ++b) {
      double *force = &values[b * dim];
      double *displacement = &values[(areas.size() + b) * dim];
      std::copy_n(tractions[b].begin(), dim, force);
      for (unsigned int node = 0; node < space.n_owned_nodes; ++node)
        if (const double area = loading.nodal_areas(b)[node]; area > 0)
          for (unsigned int c = 0; c < dim; ++c) {
            displacement[c] += area / areas[b] * nodal[node * n + c];
            if (!shares[b].empty())
              force[c] += shares[b][node * n + c] * residual.local_element(node * n + c);
          }
    }
    add_stress_terms(assembler, nodal, values);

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
