#include <kinkband/diagnostics/reactions.h>
#include <kinkband/mesh/periodic_pairs.h>

#include <numeric>

namespace kinkband
{
  Reactions::Reactions(const Space &space,
                       const Parameters &parameters,
                       const std::vector<BoundaryNodes> &boundaries)
      : space(space)
      , parameters(parameters)
      , boundaries(boundaries)
  {
    settle_corners(share_supports());
    const std::vector<PeriodicPair> &pairs = parameters.mesh.periodic_pairs;
    const std::vector<Triple> duals = dual_offsets(pairs);
    const bool are_independent = std::count(duals.begin(), duals.end(), Triple()) == 0;
    for (std::size_t p = 0; p < pairs.size(); ++p)
      if (are_independent)
        add_seam(pairs[p], duals[p]);
      else
        estimate_seam(pairs[p]);
  }

  bool Reactions::holds(const unsigned int boundary, const unsigned int component) const
  {
    const auto &all = parameters.boundaries;
    return std::any_of(all.begin(), all.end(), [&](const BoundaryParameters &b) {
      return b.boundary == boundary && b.displacement[component];
    });
  }

  std::vector<NodalValues> Reactions::share_supports()
  {
    const unsigned int n = space.n_components();
    std::vector<NodalValues> shares(boundaries.size());
    std::vector<double> n_supports(space.n_owned());
    std::vector<unsigned int> supports;
    for (const BoundaryParameters &boundary : parameters.boundaries) {
      const auto &held = boundary.displacement;
      if (!held[0] && !held[1] && !held[2])
        continue;
      NodalValues &share = shares[supports.emplace_back(boundary.boundary)];
      share.resize(space.n_nodes() * n);
      for (const auto &[node, weight] : boundaries[boundary.boundary].nodes)
        for (unsigned int c = 0; c < space.dim; ++c)
          share[node * n + c] = held[c] && space.has_one_master(node) ? 1 : 0;
      space.accumulate(share, n);
      for (unsigned int i = 0; i < space.n_owned(); ++i)
        n_supports[i] += share[i] = std::min(share[i], 1.);
    }

    for (const unsigned int b : supports) {
      for (unsigned int i = 0; i < space.n_owned(); ++i)
        if (shares[b][i] > 0)
          residual_terms.push_back({i, b, shares[b][i] /= n_supports[i]});
      space.distribute(shares[b], n);
    }
    return shares;
  }

  // Where two supports meet, share_supports() has given each a fraction of the nodal
  // reaction, so a part of the traction on one support's face is credited to the other.
  // With that fraction interpolated as φ_b, boundary b has got ∫ φ_b P n over the face.
  // It should get ∫ P n if it is the `carrier`, which holds the face, and nothing
  // otherwise. The difference is added here. These corrections sum to zero over the
  // boundaries.
  void Reactions::settle_corners(const std::vector<NodalValues> &shares)
  {
    const unsigned int n_nodes = space.nodes_per_cell;
    const auto add_term = [&](const Space::Face &face, const unsigned int carrier,
                              const unsigned int boundary, const unsigned int c) {
      StressTerm term{face.cell, boundary, c, {}};
      bool matters = false;
      for (unsigned int q = 0; q < face.JxW.size(); ++q) {
        double excess = boundary == carrier ? 1 : 0;
        for (unsigned int a = 0; a < n_nodes; ++a)
          excess -=
              face.values[q * n_nodes + a] *
              shares[boundary][space.nodes_of(face.cell)[a] * space.n_components() + c];
        matters |= std::abs(excess) > 1e-10;
        term.area = plus_multiple(term.area, excess * face.JxW[q], face.normals[q]);
      }
      if (matters)
        stress_terms.push_back(term);
    };

    for (const Space::Face &face : space.faces)
      for (unsigned int c = 0; c < space.dim; ++c) {
        const auto carrier = std::find_if(face.boundaries.begin(), face.boundaries.end(),
                                          [&](const auto b) { return holds(b, c); });
        for (unsigned int b = 0; b < shares.size() && carrier != face.boundaries.end();
             ++b)
          if (!shares[b].empty())
            add_term(face, *carrier, b, c);
      }
  }

  // The force through a periodic pair is the virtual work of a unit jump across it: the
  // sum over the nodes of the residual times their `rise`, which is how far that jump
  // moves a node from its master.
  //
  // A support may hold nodes that the pair ties together. The residual has their whole
  // reaction at the master, although it acts on all of them. So it is shared out in
  // proportion to their areas, and the part that acts on the far side is subtracted.
  void Reactions::add_seam(const PeriodicPair &pair, const Triple &dual)
  {
    const unsigned int n = space.n_components();
    NodalValues rises(space.n_owned_nodes);
    for (const auto &[node, gap] : space.seam)
      rises[node] = dot(dual, gap);

    // For each held unknown, the sum of the areas of the tied nodes, and of area · rise.
    NodalValues sums(2 * space.n_nodes() * n);
    for (const BoundaryParameters &boundary : parameters.boundaries)
      for (const auto &[node, share] : boundaries[boundary.boundary].nodes)
        for (unsigned int c = 0; c < space.dim; ++c)
          if (const double area = boundaries[boundary.boundary].area;
              boundary.displacement[c] && space.has_one_master(node)) {
            const double weight =
                area > 0 && share > 0 ? area * share : std::numeric_limits<float>::min();
            sums[2 * (node * n + c)] += weight;
            sums[2 * (node * n + c) + 1] += weight * rises[node];
          }
    space.accumulate(sums, 2 * n);

    for (unsigned int i = 0; i < space.n_owned(); ++i) {
      const double factor =
          sums[2 * i] > 0 ? -sums[2 * i + 1] / sums[2 * i] : rises[i / n];
      // If both sides are supports, settle_corners() has already given each its force.
      if (const unsigned int c = i % n;
          factor != 0 && c < space.dim &&
          !(holds(pair.first, c) && holds(pair.second, c))) {
        residual_terms.push_back({i, pair.second, factor});
        residual_terms.push_back({i, pair.first, -factor});
      }
    }
  }

  // If the offsets of the pairs are linearly dependent, as for the three pairs of a
  // hexagon, no virtual jump crosses one pair alone. The force is then the integral of
  // the stress over the faces. It is the mean of both sides, or that of the free side if
  // the other is a support.
  void Reactions::estimate_seam(const PeriodicPair &pair)
  {
    for (const Space::Face &face : space.faces)
      for (const auto &[own, other] :
           {std::pair(pair.first, pair.second), std::pair(pair.second, pair.first)})
        for (unsigned int c = 0; c < space.dim; ++c)
          if (std::binary_search(face.boundaries.begin(), face.boundaries.end(), own) &&
              !holds(own, c)) {
            Triple area{};
            for (unsigned int q = 0; q < face.JxW.size(); ++q)
              area = plus_multiple(area, (holds(other, c) ? 1 : 0.5) * face.JxW[q],
                                   face.normals[q]);
            stress_terms.push_back({face.cell, own, c, area});
            stress_terms.push_back({face.cell, other, c, plus_multiple({}, -1, area)});
          }
  }

  void Reactions::add(const Assembler &assembler,
                      const NodalValues &x,
                      const Vector &residual,
                      double *forces) const
  {
    AssertDimension(residual.locally_owned_size(), space.n_owned());
    const unsigned int dim = space.dim;
    for (const auto &[unknown, boundary, factor] : residual_terms)
      forces[boundary * dim + unknown % space.n_components()] +=
          factor * residual.local_element(unknown);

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
    for (const auto &[cell, boundary, c, area] : stress_terms)
      for (unsigned int j = 0; j < dim; ++j)
        forces[boundary * dim + c] +=
            mean_stress[cell][c * space.n_displacements + j] * area[j];
  }
} // namespace kinkband
