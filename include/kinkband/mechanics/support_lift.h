#pragma once

#include <kinkband/algebra/linear_solver.h>
#include <kinkband/solver/objective.h>

namespace kinkband
{
  /// Extends a motion of the supports to the whole body (a *lift* of the Dirichlet data),
  /// by solving the linear elastic problem of the undeformed body. Moving only the
  /// supported nodes would invert the small cells next to them.
  ///
  /// The lift is linear in the motion. So the motions solved for so far are kept, and a
  /// combination of them needs no new solve.
  class SupportLift
  {
  public:
    /// `fixed` flags the prescribed unknowns and all of the slip. `has_periodic_jumps`
    /// says whether displacement jumps are prescribed across periodic pairs.
    SupportLift(SmoothFunction &energy,
                LinearSolver &solver,
                Mask fixed,
                bool has_periodic_jumps);

    /// Returns the lift of `motion`, which must be zero except at the prescribed
    /// unknowns. The lift equals `motion` there. A new solve linearizes the energy at
    /// zero, and so changes its hessian(). Collective.
    Vector operator()(Vector motion);

  private:
    Vector solve(const Vector &motion);

    /// A motion that has been solved for, and its lift.
    struct Pattern
    {
      /// The motions of all patterns are orthonormal.
      Vector motion;
      Vector lift;
    };

    SmoothFunction &energy;
    LinearSolver &solver;
    Mask fixed;
    bool has_periodic_jumps;
    /// Most load paths combine only one or two patterns, and so need only that many
    /// solves.
    std::vector<Pattern> patterns;
  };
} // namespace kinkband
