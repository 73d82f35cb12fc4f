#pragma once

#include <kinkband/solver/newton_step.h>

namespace kinkband
{
  /// The result of find_coupled_step().
  struct CoupledStep
  {
    Vector target; ///< The point at which the step ends.

    /// The model's objective, with the weights and the normal forces that are predicted
    /// at `target`.
    Objective objective;
  };

  /// Computes a Newton step that includes the change of friction with x. It solves the
  /// unsymmetric equations
  ///
  ///     (H + s ⊗ ∂w/∂x) d = −r,
  ///
  /// where w are the bounds of friction, s the directions of sliding and r the residual.
  /// Each of at most `n_passes` passes solves them once by GMRES, to the given tolerance,
  /// and then corrects which unknowns slide. `objective` is the function that `model`
  /// approximates.
  ///
  /// Returns nothing if the equations have a negative real eigenvalue, or if the step
  /// reaches band_strain and so is too long for a linearisation. Collective.
  std::optional<CoupledStep> find_coupled_step(const Objective &objective,
                                               const LocalModel &model,
                                               LinearSolver &solver,
                                               double tolerance,
                                               unsigned int n_passes);
} // namespace kinkband
