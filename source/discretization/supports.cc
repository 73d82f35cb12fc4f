#include <kinkband/base/collective.h>
#include <kinkband/discretization/discretization.h>
#include <kinkband/discretization/supports.h>
#include <kinkband/input/text.h>
#include <kinkband/mesh/periodic_pairs.h>

namespace kinkband
{
  namespace
  {
    /// Two formulas for one value differ by round-off, and by how exactly the nodes
    /// match.
    constexpr double least_disagreement = 1e-6;
    constexpr double least_disagreeing_strain = 1e-14;
  } // namespace

  Supports::Supports(const Space &space,
                     const Parameters &parameters,
                     const std::vector<BoundaryNodes> &boundaries)
      : space(space)
      , parameters(parameters)
      , prescribed_unknowns(space.n_owned())
      , frozen_slip(space.zero_vector())
  {
    // Where two boundaries meet, the later one decides.
    const unsigned int n = space.n_components();
    std::map<unsigned int, Source> latest;
    for (const BoundaryParameters &boundary : parameters.boundaries)
      for (unsigned int c = 0; c < n; ++c)
        if (const auto &formula =
                c < space.dim ? boundary.displacement[c] : boundary.slip)
          for (const auto &[node, weight] : boundaries[boundary.boundary].nodes)
            if (space.has_one_master(node))
              latest[node * n + c] = {node * n + c, &*formula, boundary.boundary};

    const auto &materials = parameters.materials;
    if (!std::all_of(materials.begin(), materials.end(),
                     std::mem_fn(&MaterialParameters::slip_enabled))) {
      const NodalValues without_slip = nodes_without_slip();
      const Vector initial = initial_slip(space, parameters.initial_state);
      for (unsigned int node = 0; node < space.n_owned_nodes; ++node)
        if (const unsigned int i = space.slip_of(node); without_slip[node] != 0) {
          prescribed_unknowns[i] = space.is_constrained(node) ? 0 : 1;
          frozen_slip.local_element(i) = initial.local_element(i);
          latest.erase(i);
        }
    }

    NodalValues counts(space.n_nodes() * n);
    for (const auto &[unknown, source] : latest) {
      sources.push_back(source);
      counts[unknown] = 1;
    }
    space.accumulate(counts, n);
    for (unsigned int i = 0; i < space.n_owned(); ++i)
      prescribed_unknowns[i] |= counts[i] > 0 ? 1 : 0;
    if (space.has_jumps)
      for (const auto &[node, gap] : space.seam)
        std::fill_n(&prescribed_unknowns[node * n], space.dim, 1);
  }

  NodalValues Supports::nodes_without_slip() const
  {
    NodalValues flags(space.n_nodes());
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
      if (!parameters.materials[space.cells[cell].material].slip_enabled)
        for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
          flags[space.nodes_of(cell)[a]] = 1;
    space.accumulate(flags, 1);
    space.distribute(flags, 1);
    return flags;
  }

  void Supports::set_jumps(const double time, Vector &x) const
  {
    if (!space.has_jumps)
      return;
    on_all_ranks(space.communicator, [&] {
      const std::vector<PeriodicPair> &pairs = parameters.mesh.periodic_pairs;
      const std::vector<Triple> duals = dual_offsets(pairs);
      std::vector<Triple> jumps;
      double largest = 0;
      for (const auto &[origin, formulas] : parameters.jumps) {
        jumps.push_back(
            {formulas[0]({}, time), formulas[1]({}, time), formulas[2]({}, time)});
        largest = std::max(largest, length_of(jumps.back()));
      }
      const auto jump_over = [&](const Triple &gap) {
        Triple sum{};
        for (std::size_t p = 0; p < pairs.size(); ++p)
          sum = moved(sum, dot(duals[p], gap), jumps[p]);
        return sum;
      };

      for (std::size_t p = 0; p < pairs.size(); ++p)
        if (const Triple implied = jump_over(pairs[p].offset);
            distance(implied, jumps[p]) > 100 * least_disagreement * largest)
          throw InputError(
              parameters.jumps[p].origin,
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
      counts[i % n] +=
          prescribed_unknowns[i] != 0 && !space.is_constrained(i / n) ? 1 : 0;
    dealii::Utilities::MPI::sum(counts, space.communicator, counts);
    Mask mask(prescribed_unknowns.size());
    for (unsigned int i = 0; i < mask.size(); ++i)
      mask[i] = counts[i % n] > 0 ? 1 : 0;
    return mask;
  }

  Vector Supports::values(const double time) const
  {
    Vector result = frozen_slip;
    set_jumps(time, result);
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
        const unsigned int c = unknown % space.n_components();
        if (std::abs(given[unknown] - wanted[k]) <=
            tolerance + least_disagreeing_strain * (c < space.dim ? space.diameter : 1))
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
