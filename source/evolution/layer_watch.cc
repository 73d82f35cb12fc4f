#include <kinkband/evolution/layer_watch.h>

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

    bool has_no_flaw(const Parameters &parameters, const MaterialField &field)
    {

      const CoefficientValues c;
      bool may_slip = false;
      for (unsigned int i = 0; i < parameters.materials.size(); ++i) {
        may_slip |= parameters.materials[i].slip_enabled;
        if (!parameters.materials[i].misalignment.is_zero() ||
            field.material(i).varying[c.entry_of(c.slip_direction[0])])
          return false;
      }
      return may_slip && parameters.initial_state.slip.is_zero() &&
             parameters.initial_state.random_amplitude == 0;
    }
  } // namespace

  void watch_layers(const Parameters &parameters,
                    const Discretization &discretization,
                    State &state)
  {
    Findings &findings = state.findings;
    if (parameters.has_paper_defaults || !std::isnan(findings.shear_buckling_time))
      return;

    const Space &space = discretization.space;
    std::vector<double> integrals(3);
    discretization.assembler.visit_points(
        space.expand(state.x), [&](const PointState &point) {
          const double weight =
              space.shapes[space.cells[point.cell].shape].JxW[point.point] /
              discretization.volume;
          integrals[0] +=
              -point.stress_along > near_buckling * point.shear_modulus ? weight : 0;
          integrals[1] -= weight * point.stress_along;
          integrals[2] +=
              weight * point.resolved_shear_stress * point.resolved_shear_stress;
        });
    dealii::Utilities::MPI::sum(integrals, space.communicator, integrals);
    const double compression = integrals[1];

    if (integrals[0] > buckling_share_of_volume)
      findings.shear_buckling_time = state.time();
    // The second bound keeps round-off in a body at rest from counting.
    findings.is_flawless |=
        parameters.solver.solution_concept == SolutionConcept::local &&
        std::sqrt(integrals[2]) < aligned_shear * compression &&
        compression > 1e-9 * discretization.stiffness &&
        has_no_flaw(parameters, discretization.materials);
  }
} // namespace kinkband
