#pragma once

#include <kinkband/algebra/linear_solver.h>
#include <kinkband/solver/objective.h>

namespace kinkband
{
  /// Spreads a motion of the supports through the body, as the undeformed body would
  /// follow it elastically. Moving the supports alone would invert small cells.
  class SupportLift
  {
  public:
    /// `fixed` flags all unknowns but the free displacements.
    SupportLift(SmoothFunction &energy, LinearSolver &solver, Mask fixed, bool has_jumps);

    /// Linear in `motion`, which is zero except at the supports.
    Vector operator()(Vector motion);

  private:
    Vector solve(const Vector &motion);

    struct Pattern
    {
      Vector motion; ///< Orthonormal to the others.
      Vector lift;
    };

    SmoothFunction &energy;
    LinearSolver &solver;
    Mask fixed;
    bool has_jumps;
    /// Most load paths combine one or two patterns, and so need that many solves.
    std::vector<Pattern> patterns;
  };
} // namespace kinkband
