#include <kinkband/discretization/layer_watch.h>

namespace kinkband
{
  namespace
  {
    /// Stuck layers buckle at about their shear modulus. Single points at a corner or in
    /// a band's bend may pass that, since a buckle needs some cells.
    constexpr double near_buckling = 0.8;
    constexpr double buckling_share_of_volume = 0.02;
    /// Less shear than this share of the compression is what grips cause, or a degree of
    /// misalignment. A hole or an inclined load causes more.
    constexpr double aligned_shear = 0.02;

    /// By the values, since a formula may give none.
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

  LayerWatch::LayerWatch(const Parameters &parameters,
                         const Discretization &discretization,
                         const Vector &x)
  {
    if (parameters.has_paper_defaults)
      return;

    const Space &space = discretization.space;
    std::vector<double> integrals(3);
    discretization.assembler.visit_points(space.expand(x), [&](const PointState &point) {
      const double weight = space.shapes[space.cells[point.cell].shape].JxW[point.point] /
                            discretization.volume;
      integrals[0] +=
          -point.stress_along > near_buckling * point.shear_modulus ? weight : 0;
      integrals[1] -= weight * point.stress_along;
      integrals[2] += weight * point.resolved_shear_stress * point.resolved_shear_stress;
    });
    dealii::Utilities::MPI::sum(integrals, space.communicator, integrals);
    const double compression = integrals[1];

    is_near_buckling = integrals[0] > buckling_share_of_volume;
    // The second bound keeps round-off in a body at rest from counting.
    is_flawless = parameters.solver.solution_concept == SolutionConcept::local &&
                  std::sqrt(integrals[2]) < aligned_shear * compression &&
                  compression > 1e-9 * discretization.stiffness &&
                  std::any_of(parameters.materials.begin(), parameters.materials.end(),
                              std::mem_fn(&MaterialParameters::slip_enabled)) &&
                  !has_flaw(parameters, discretization);
  }
} // namespace kinkband
