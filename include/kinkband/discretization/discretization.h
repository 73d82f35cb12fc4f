#pragma once

#include <kinkband/discretization/measurements.h>

namespace kinkband
{
  /// A case on one mesh. It is built anew whenever the mesh changes.
  struct Discretization
  {
    Discretization(const Space &space, const Parameters &parameters);

    const Space &space;
    MaterialField materials;
    Loading loading;
    Assembler assembler;
    Measurements measurements;

    /// ∫ N, at every local node.
    NodalValues nodal_volumes;
    /// ∫ σ N and ∫ η N in the slip entries, by nodal quadrature.
    Vector slip_resistance;
    Vector viscosity;

    double volume = 0;
    /// The mean of the laws' stiffness scales.
    double stiffness = 0;
  };

  /// The largest magnitude among the slip entries.
  double max_slip(const Space &space, const Vector &x);

  /// Zero displacement, and the slip of `Initial state`.
  Vector initial_slip(const Space &space, const InitialStateParameters &parameters);

  /// The largest stress component in the undeformed, unslipped body.
  double stress_at_rest(const Discretization &discretization);
} // namespace kinkband
