#include <kinkband/base/collective.h>
#include <kinkband/base/precision.h>
#include <kinkband/input/text.h>
#include <kinkband/mechanics/discretization.h>
#include <kinkband/mechanics/supports.h>
#include <kinkband/mesh/geometry.h>
#include <kinkband/mesh/periodic_pairs.h>

namespace kinkband
{
  namespace
  {
    /// The values on the two sides of a periodic pair may differ by this share of the
    /// largest prescribed value. That allows for round-off, and for nodes that do not
    /// match exactly. The jumps of different pairs may disagree by 100 times as much.
    constexpr double least_disagreement = 1e-6;

    /// An absolute tolerance that is added to the relative one, for values that are all
    /// nearly zero. For a displacement it is multiplied by the body's diameter.
    constexpr double least_disagreeing_strain = 1e-14;

    /// The formula 0. A boundary's `Slip` sets γ12, and holds the other components at
    /// zero.
    const Expression no_slip;
  } // namespace

  Supports::Supports(const Space &space,
                     const Parameters &parameters,
                     const std::vector<BoundaryNodes> &boundaries)
      : space(space)
      , parameters(parameters)
      , prescribed_unknowns(space.n_owned())
      , frozen_slip(space.zero_vector())
  {
    // Where two boundaries prescribe the same unknown, the later one in the case decides.
    const unsigned int n = space.n_components();
    std::map<unsigned int, Source> latest;
    for (const BoundaryParameters &boundary : parameters.boundaries) {
      Mask is_on_it(space.n_owned_nodes);
      for (const auto &[node, weight] : boundaries[boundary.boundary].nodes) {
        is_on_it[node] = space.has_one_master(node) ? 1 : 0;
        for (unsigned int c = 0; c < space.dim && is_on_it[node] != 0; ++c)
          if (const auto &formula = boundary.displacement[c])
            latest[node * n + c] = {node * n + c, &*formula, boundary.boundary};
      }
      for (unsigned int node = 0; node < space.n_owned_slip_nodes && boundary.slip;
           ++node)
        for (unsigned int k = 0;
             k < space.n_slips && is_on_it[space.partner_of(node)] != 0; ++k)
          latest[space.slip_of(node) + k] = {space.slip_of(node) + k,
                                             k == 0 ? &*boundary.slip : &no_slip,
                                             boundary.boundary};
    }

    // Slip that is not free keeps its initial value, whatever a boundary prescribes.
    const NodalValues idle = idle_slip();
    const Vector initial = initial_slip(space, parameters.initial_state);
    for (unsigned int i = 0; i < space.n_owned(); ++i)
      if (idle[i] != 0) {
        prescribed_unknowns[i] = space.is_constrained(i / n) ? 0 : 1;
        frozen_slip.local_element(i) = initial.local_element(i);
        latest.erase(i);
      }

    // Prescribing a periodic copy prescribes its master, which another rank may own.
    NodalValues counts(space.n_nodes() * n);
    for (const auto &[unknown, source] : latest) {
      sources.push_back(source);
      counts[unknown] = 1;
    }
    if (space.is_section())
      grip_section(counts);
    space.accumulate(counts, n);
    for (unsigned int i = 0; i < space.n_owned(); ++i)
      prescribed_unknowns[i] |= counts[i] > 0 ? 1 : 0;
    if (space.has_periodic_jumps)
      for (const auto &[node, gap] : space.seam)
        std::fill_n(&prescribed_unknowns[node * n], space.dim, 1);
  }

  NodalValues Supports::idle_slip() const
  {
    NodalValues flags(space.n_nodes() * space.n_components());
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
      const MaterialParameters &material =
          parameters.materials[space.cells[cell].material];
      for (unsigned int k = 0; k < space.n_slips; ++k)
        if (!material.slip_enabled || !material.slip_system.is_free[k])
          for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
            flags[space.slip_of(space.slip_nodes_of(cell)[a]) + k] = 1;
    }
    space.accumulate(flags, space.n_components());
    space.distribute(flags, space.n_components());
    return flags;
  }

  // The displacement along z is held at both ends of the plies, as the grips of a test
  // would hold it. The uniform shear of the strain node can still move one end against
  // the other, with no net force. If the ends are a periodic pair, only one vertex is
  // held, to remove the rigid translation along z.
  void Supports::grip_section(NodalValues &counts) const
  {
    const MeshDescription &mesh = parameters.mesh;
    const auto repeats_along = [&](const unsigned int axis) {
      return std::any_of(mesh.periodic_pairs.begin(), mesh.periodic_pairs.end(),
                         [&](const PeriodicPair &pair) {
                           return std::abs(pair.offset[axis]) >
                                  sqrt_epsilon * space.bounding_box_diameter;
                         });
    };
    const unsigned int across = parameters.stack.axis;
    const unsigned int along = 1 - across;
    const auto [lower, upper] = bounding_box(mesh);

    for (auto node = space.first_displacement_node; node < space.n_owned_nodes; ++node) {
      const Triple &place = space.flat_position(node);
      const double gap = repeats_along(along) ? distance(place, mesh.vertices.front())
                                              : std::min(place[along] - lower[along],
                                                         upper[along] - place[along]);
      if (gap < sqrt_epsilon * space.bounding_box_diameter && space.has_one_master(node))
        counts[3 * node + 2] = 1;
    }
    // The uniform shear across the plies is only needed if the section is periodic in
    // that direction. Otherwise the displacement along z can represent this shear, and
    // the rank that owns the strain node holds that entry at zero.
    if (space.n_owned_slip_nodes < space.first_displacement_node &&
        !repeats_along(across))
      counts[3 * space.n_owned_slip_nodes + across] = 1;
  }

  void Supports::set_periodic_jumps(const double time, Vector &x) const
  {
    if (!space.has_periodic_jumps)
      return;
    on_all_ranks(space.communicator, [&] {
      const std::vector<PeriodicPair> &pairs = parameters.mesh.periodic_pairs;
      const std::vector<Triple> duals = dual_offsets(pairs);
      std::vector<Triple> jumps;
      double largest = 0;
      for (const auto &[origin, formulas] : parameters.periodic_jumps) {
        jumps.push_back(
            {formulas[0]({}, time), formulas[1]({}, time), formulas[2]({}, time)});
        largest = std::max(largest, length_of(jumps.back()));
      }
      // The jumps define a uniform displacement gradient. This is its product with the
      // offset between a node and its master.
      const auto jump_over = [&](const Triple &gap) {
        Triple sum{};
        for (std::size_t p = 0; p < pairs.size(); ++p)
          sum = plus_multiple(sum, dot(duals[p], gap), jumps[p]);
        return sum;
      };

      for (std::size_t p = 0; p < pairs.size(); ++p)
        if (const Triple implied = jump_over(pairs[p].offset);
            distance(implied, jumps[p]) > 100 * least_disagreement * largest)
          throw InputError(
              parameters.periodic_jumps[p].origin,
              "the Jump of this pair does not fit the others, which make it " +
                  point_text(implied, space.dim) + " at t = " + exact_text(time),
              "All jumps have to belong to one uniform strain.");
      for (const auto &[node, gap] : space.seam)
        std::copy_n(jump_over(gap).begin(), space.dim,
                    x.begin() + node * space.n_components());
    });
  }

  Mask Supports::held_axes() const
  {
    const unsigned int n = space.n_components();
    std::vector<unsigned int> counts(n);
    for (unsigned int i = 0; i < prescribed_unknowns.size(); ++i)
      counts[i % n] += prescribed_unknowns[i] != 0 && space.is_displacement(i) &&
                               !space.is_constrained(i / n)
                           ? 1
                           : 0;
    dealii::Utilities::MPI::sum(counts, space.communicator, counts);
    Mask mask(prescribed_unknowns.size());
    for (unsigned int i = 0; i < mask.size(); ++i)
      mask[i] = counts[i % n] > 0 ? 1 : 0;
    return mask;
  }

  Vector Supports::values(const double time) const
  {
    Vector result = frozen_slip;
    set_periodic_jumps(time, result);
    NodalValues wanted(sources.size());
    on_all_ranks(space.communicator, [&] {
      for (std::size_t k = 0; k < sources.size(); ++k) {
        const unsigned int node = sources[k].unknown / space.n_components();
        wanted[k] = (*sources[k].formula)(space.positions[node], time);
      }
    });
    if (space.is_periodic)
      pass_to_masters(wanted, result);
    for (std::size_t k = 0; k < sources.size(); ++k)
      if (!space.is_constrained(sources[k].unknown / space.n_components()))
        result.local_element(sources[k].unknown) = wanted[k];
    if (space.is_periodic)
      check_agreement(wanted, result, time);
    return result;
  }

  void Supports::pass_to_masters(const NodalValues &wanted, Vector &values) const
  {
    AssertDimension(wanted.size(), sources.size());
    // Each unknown gets two numbers: the count of its sources, and the sum of their
    // values.
    NodalValues sums(2 * space.n_nodes() * space.n_components());
    for (std::size_t k = 0; k < sources.size(); ++k) {
      const std::size_t i = sources[k].unknown;
      sums[2 * i] = 1;
      sums[2 * i + 1] = wanted[k] - values.local_element(i);
    }
    space.accumulate(sums, 2 * space.n_components());
    for (std::size_t i = 0; i < space.n_owned(); ++i)
      if (sums[2 * i] > 0)
        values.local_element(i) = sums[2 * i + 1] / sums[2 * i];
  }

  void Supports::check_agreement(const NodalValues &wanted,
                                 const Vector &values,
                                 const double time) const
  {
    const NodalValues given = space.expand(values);
    const double tolerance = least_disagreement * values.linfty_norm();
    on_all_ranks(space.communicator, [&] {
      for (std::size_t k = 0; k < sources.size(); ++k) {
        const auto &[unknown, formula, boundary] = sources[k];
        const unsigned int c = space.component_of(unknown);
        if (std::abs(given[unknown] - wanted[k]) <=
            tolerance + least_disagreeing_strain *
                            (c < space.dim ? space.bounding_box_diameter : 1))
          continue;
        const std::string axis(1, "xyz"[c % 3]);
        throw InputError(
            formula->origin(),
            (c < space.dim ? "Displacement " + axis : "Slip") + " of boundary '" +
                parameters.mesh.boundaries[boundary].name +
                "' disagrees with that on the opposite periodic side, at " +
                point_text(space.positions[unknown / space.n_components()], space.dim) +
                " and t = " + exact_text(time),
            "Give both sides the same value" +
                (c < space.dim ? ", or set 'Jump " + axis + "' to their difference."
                               : "."));
      }
    });
  }
} // namespace kinkband
