#include <kinkband/solver/active_set.h>
#include <kinkband/solver/coupled_step.h>
#include <kinkband/solver/coupling.h>
#include <kinkband/solver/strain_scales.h>

namespace kinkband
{
  namespace
  {
    /// The limit on the GMRES iterations of one pass. It can be low, because even an
    /// unfinished solve predicts the friction better than none.
    constexpr unsigned int max_coupled_iterations = 25;
  } // namespace

  std::optional<CoupledStep> find_coupled_step(const Objective &objective,
                                               const LocalModel &model,
                                               LinearSolver &solver,
                                               const double tolerance,
                                               const unsigned int n_passes)
  {
    const Vector &x = model.x;
    const Vector &thresholds = model.objective.weights;
    const bool is_smooth = objective.smoothing > 0;
    const Vector diagonal =
        positive_diagonal(objective.smooth->hessian(), solver.scales.metric);

    Objective predicted = model.objective;
    const LocalModel coupled{predicted, x, model.gradient, model.addition};
    ActiveSet set(coupled, diagonal);
    Coupling coupling(objective, x, solver.scales, set.modes ? &*set.modes : nullptr);
    set.relax();
    set.update_sides();
    for (unsigned int pass = 0; pass < n_passes; ++pass) {
      Vector rhs = set.reduced_rhs(true);
      for (unsigned int i = 0; i < objective.fixed.size(); ++i)
        if (is_smooth)
          rhs.local_element(i) -=
              coupling.slope(i) *
              (predicted.weights.local_element(i) - thresholds.local_element(i));
        else
          coupling.set_slope(i, set.side(i));
      const auto result = solver.solve(set.reduced_matrix(true), coupling, std::move(rhs),
                                       tolerance, max_coupled_iterations);
      if (result.is_unstable)
        return std::nullopt;
      set.move(result.solution);

      predicted.weights = plus_multiple(
          thresholds, 1, coupling.weight_change(plus_multiple(set.target, -1, x)));
      for (double &threshold : predicted.weights)
        threshold = std::max(threshold, 0.);
      if (set.modes) {
        const std::vector<double> forces = set.modes->pressures(set.target);
        for (std::size_t k = 0; k < forces.size(); ++k)
          predicted.contact->grips[k].force = forces[k];
      }
      if (!set.update_sides())
        break;
    }
    if (!(solver.scales.largest_strain(plus_multiple(set.target, -1, x)) < band_strain))
      return std::nullopt;
    return CoupledStep{set.target, predicted};
  }
} // namespace kinkband
