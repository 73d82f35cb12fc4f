#pragma once

#include <kinkband/solver/newton_step.h>

namespace kinkband
{
  /// The end of a Newton step, and the model's objective with the friction there.
  struct CoupledStep
  {
    Vector target;
    Objective objective;
  };

  /// Solves Newton's unsymmetric equations (H + s ⊗ ∂w/∂x) d = −r, in which the bounds w
  /// of friction change with x, and s are the directions of sliding. `objective` is the
  /// one that the model approximates. Empty if they have a negative real eigenvalue, or
  /// lead too far for a linearization. Each of at most `n_passes` passes solves them once
  /// and then corrects which unknowns slide.
  std::optional<CoupledStep> find_coupled_step(const Objective &objective,
                                               const LocalModel &model,
                                               LinearSolver &solver,
                                               double tolerance,
                                               unsigned int n_passes);
} // namespace kinkband
