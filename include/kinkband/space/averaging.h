#pragma once

#include <kinkband/space/space.h>

#include <map>

namespace kinkband
{
  /// Averages a field f over a length ℓ, within each ply. The mean f̄ solves
  ///
  ///     f̄ − (ℓ/2)² Δf̄ = f
  ///
  /// with no flux through the ply's boundary (Peerlings et al., Int. J. Numer. Meth. Eng.
  /// 39, 1996). At a surface, a linear f gives its mean over the depth ℓ.
  ///
  /// A run averages at every step with the same few lengths. So the matrix of each length
  /// and its algebraic multigrid are built once, when that length is first used.
  class Averaging
  {
  public:
    /// `nodal_volumes` is the lumped mass matrix: the integral of each shape function.
    /// Only a reference is kept, so it may be filled later, before the first average is
    /// taken.
    Averaging(const Space &space, const NodalValues &nodal_volumes);
    ~Averaging();

    /// Returns f̄ for the field f. Both are vectors of the solution's layout, which hold
    /// the scalar in their first slip component. A length of zero returns f. Collective.
    Vector operator()(const Vector &field, double length) const;

  private:
    class Equation;

    const Space &space;
    const NodalValues &nodal_volumes;
    mutable std::map<double, std::unique_ptr<Equation>> equations; ///< By length.
  };
} // namespace kinkband
