#include <kinkband/base/precision.h>
#include <kinkband/diagnostics/layer_watch.h>

namespace kinkband
{
  namespace
  {
    /// Layers that do not slip buckle in shear once the compression along them reaches
    /// about their shear modulus. A point counts as near to that from this fraction of
    /// the modulus.
    constexpr double near_buckling = 0.8;

    /// The fraction of the body's volume that must be near buckling for a warning. Single
    /// points at a corner or in the bend of a band do not suffice, since a buckle needs
    /// several cells.
    constexpr double buckling_share_of_volume = 0.02;

    /// A ply counts as compressed along its layers if the root mean square of its shear
    /// stress is below this fraction of its mean compression. Grips, or one degree of
    /// misalignment, cause less shear than that. A hole or an inclined load causes more.
    constexpr double aligned_shear = 0.02;

    /// find_ignored_shear() takes the resistance after this much further slip, as the
    /// 0.2% offset yield stress does. Otherwise any shear would exceed a resistance that
    /// starts from zero.
    constexpr double offset_slip = 2e-3;

    /// Whether the case has an imperfection: an initial slip, a slip direction that
    /// varies within a cell, or a Misalignment. The last two are tested at the quadrature
    /// points, since a formula may be given and yet be zero throughout the body.
    /// Collective.
    bool has_flaw(const Parameters &parameters, const Discretization &discretization)
    {
      const Space &space = discretization.space;
      const MaterialField &field = discretization.materials;
      bool is_found = !parameters.initial_state.slip.is_zero() ||
                      parameters.initial_state.random_amplitude != 0;
      for (unsigned int cell = 0; cell < space.cells.size() && !is_found; ++cell)
        for (unsigned int q = 0; q < space.points_per_cell; ++q)
          is_found |=
              field.at(cell, q).slip_direction != field.at(cell, 0).slip_direction ||
              parameters.materials[space.cells[cell].material].misalignment(
                  space.position_of_point(cell, q)) != 0;
      return dealii::Utilities::MPI::logical_or(is_found, space.communicator);
    }
  } // namespace

  LayerWatch::LayerWatch(const Discretization &discretization, const Vector &x)
  {
    const Parameters &parameters = discretization.parameters;
    if (parameters.has_paper_defaults)
      return;

    // Three integrals for each ply, all divided by the body's volume: the volume that is
    // near buckling, the compression along the layers, and the squared resolved shear
    // stress.
    const Space &space = discretization.space;
    const Stack &stack = parameters.stack;
    std::vector<double> integrals(3 * std::max<std::size_t>(stack.angles.size(), 1));
    discretization.assembler.visit_points(space.expand(x), [&](const PointState &point) {
      const Space::Cell &cell = space.cells[point.cell];
      const double weight =
          space.shapes[cell.shape].JxW[point.point] / discretization.volume;
      double *sums =
          &integrals[stack.has_layup() ? 3 * stack.ply_at(space.flat_position_of_point(
                                                 point.cell, point.point))
                                       : 0];
      sums[0] += -point.stress_along > near_buckling * point.shear_modulus ? weight : 0;
      sums[1] -= weight * point.stress_along;
      for (unsigned int k = 0; k < space.n_slips; ++k)
        if (parameters.materials[cell.material].slip_system.is_free[k])
          sums[2] += weight * std::pow(point.resolved_shear_stresses[k], 2);
    });
    dealii::Utilities::MPI::sum(integrals, space.communicator, integrals);

    double buckling_volume = 0;
    bool is_aligned = false;
    const double n_plies = integrals.size() / 3.;
    for (std::size_t i = 0; i < integrals.size(); i += 3) {
      const double compression = n_plies * integrals[i + 1];
      buckling_volume += integrals[i];
      // The compression must also exceed round-off, so that an unloaded ply does not
      // count.
      is_aligned |= std::sqrt(n_plies * integrals[i + 2]) < aligned_shear * compression &&
                    compression > 1e-9 * discretization.stiffness;
    }
    is_near_buckling = buckling_volume > buckling_share_of_volume;
    is_flawless = parameters.solver.solution_concept == SolutionConcept::local &&
                  is_aligned &&
                  std::any_of(parameters.materials.begin(), parameters.materials.end(),
                              std::mem_fn(&MaterialParameters::slip_enabled)) &&
                  !has_flaw(parameters, discretization);
  }

  std::optional<Triple> find_ignored_shear(const Discretization &discretization,
                                           const Vector &x,
                                           const Vector &accumulated_slip)
  {
    const Space &space = discretization.space;
    const std::vector<MaterialParameters> &materials =
        discretization.parameters.materials;
    const auto ignores = [](const MaterialParameters &material) {
      return material.slip_enabled && material.slip_system.is_single();
    };
    if (space.n_displacements < 3 || discretization.parameters.has_paper_defaults ||
        std::none_of(materials.begin(), materials.end(), ignores))
      return std::nullopt;

    Vector further = accumulated_slip;
    further.add(offset_slip);
    const NodalValues resistance = nodal_resistance(discretization, x, further);
    double largest = 0;
    Triple place{};
    discretization.assembler.visit_points(space.expand(x), [&](const PointState &point) {
      const MaterialParameters &material = materials[space.cells[point.cell].material];
      double excess = 0;
      for (const unsigned int k : {1, 2})
        excess = std::max(excess, std::abs(point.resolved_shear_stresses[k]) /
                                      material.resistance_ratios[k]);
      for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
        excess -= space.values[point.point * space.nodes_per_cell + a] *
                  resistance[space.slip_nodes_of(point.cell)[a]];
      if (excess > largest && ignores(material)) {
        largest = excess;
        place = space.position_of_point(point.cell, point.point);
      }
    });

    const auto all = dealii::Utilities::MPI::min_max_avg(largest, space.communicator);
    MPI_Bcast(place.data(), place.size(), MPI_DOUBLE, all.max_index, space.communicator);
    return all.max > sqrt_epsilon * discretization.stiffness ? std::optional(place)
                                                             : std::nullopt;
  }
} // namespace kinkband
