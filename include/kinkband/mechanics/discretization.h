#pragma once

#include <kinkband/assembly/assembler.h>
#include <kinkband/mechanics/loading.h>
#include <kinkband/mechanics/slip_resistance.h>
#include <kinkband/mechanics/slip_scaling.h>
#include <kinkband/mechanics/supports.h>
#include <kinkband/mechanics/walls.h>
#include <kinkband/space/averaging.h>

namespace kinkband
{
  /// A case on one mesh. It is built anew whenever the mesh changes.
  struct Discretization
  {
    Discretization(const Space &space, const Parameters &parameters);

    const Space &space;
    const Parameters &parameters;
    MaterialField materials;
    const std::vector<BoundaryNodes> boundaries;
    Supports supports;
    Walls walls;
    Loading loading;
    Assembler assembler;
    SlipResistance resistance;
    const SlipScaling scaling{space, parameters};

    /// ∫ N, at every local node. For one of the slip it is over its own ply.
    NodalValues nodal_volumes;
    const Averaging averaged{space, nodal_volumes};
    double volume = 0;
    /// The mean of the laws' stiffness scales.
    double stiffness = 0;
  };

  /// The pressure across the layers at every local node of the slip, by the lumped
  /// projection. With flags for the unknowns, it is only right at the nodes of the
  /// flagged slip.
  NodalValues layer_pressure(const Discretization &discretization,
                             const Vector &x,
                             const Mask *wanted = nullptr);

  /// The same for the resistance with its friction.
  NodalValues nodal_resistance(const Discretization &discretization,
                               const Vector &x,
                               const Vector &accumulated_slip);

  /// The magnitude of each node's scaled slip, in its first entry of slip. For a change
  /// of state that is what the accumulated slip grows by.
  Vector slip_distances(const Space &space, const Vector &x);

  /// The largest magnitude of the true slip.
  double max_slip(const Discretization &discretization, const Vector &x);

  /// Zero displacement, and the slip of `Initial state`.
  Vector initial_slip(const Space &space, const InitialStateParameters &parameters);

  /// The largest stress component in the undeformed, unslipped body.
  double stress_at_rest(const Discretization &discretization);
} // namespace kinkband
