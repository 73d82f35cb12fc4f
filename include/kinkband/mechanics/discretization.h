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
  /// The mechanical problem of a case on one mesh: its materials, supports, walls, loads,
  /// stored energy and resistance to slip. It holds no solution, and is built anew
  /// whenever the mesh changes.
  struct Discretization
  {
    /// Keeps references to both arguments. Collective.
    Discretization(const Space &space, const Parameters &parameters);

    const Space &space;
    const Parameters &parameters;
    MaterialField materials;
    /// One for each of MeshDescription::boundaries.
    const std::vector<BoundaryNodes> boundaries;
    Supports supports;
    Walls walls;
    Loading loading;
    Assembler assembler;
    SlipResistance resistance;
    const SlipScaling scaling{space, parameters};

    /// The lumped mass matrix: ∫ N for each free local node, with the shares of the nodes
    /// that are constrained to it. A constrained node has the weighted mean of its
    /// masters' volumes. A separate slip node counts only its own ply, and the strain
    /// node of a section has the volume of the body.
    NodalValues nodal_volumes;
    /// averaged(f, ℓ) is the mean of the field f over the length ℓ.
    const Averaging averaged{space, nodal_volumes};
    /// The undeformed volume of the whole body.
    double volume = 0;
    /// The mean of MaterialField::stiffness() over the body, which is a typical shear
    /// modulus.
    double stiffness = 0;
  };

  /// The pressure p between the layers, which causes friction, at each local slip node.
  /// It is the lumped L² projection ∫ p N / ∫ N of the values at the quadrature points.
  ///
  /// To save work, `wanted` may flag some of the owned slip unknowns. The result is then
  /// only valid at their nodes. Collective.
  NodalValues layer_pressure(const Discretization &discretization,
                             const Vector &x,
                             const Mask *wanted = nullptr);

  /// The resistance to slip R = σ(κ) + μ max(p, 0), a stress, at each local slip node.
  /// Collective.
  NodalValues nodal_resistance(const Discretization &discretization,
                               const Vector &x,
                               const Vector &accumulated_slip);

  /// Returns a vector that has the Euclidean norm of each node's scaled slip (see
  /// SlipScaling) in the node's first slip entry, and zeros elsewhere. If x is the
  /// difference of two states, that is the growth of the accumulated slip κ between them.
  Vector slip_distances(const Space &space, const Vector &x);

  /// The largest Euclidean norm of the true slip at any node. Collective.
  double max_slip(const Discretization &discretization, const Vector &x);

  /// The state that `Initial state` describes: no displacement, and γ12 from its formula
  /// plus its random field. Collective.
  Vector initial_slip(const Space &space, const InitialStateParameters &parameters);

  /// The largest absolute entry of the stress in the undeformed body without slip. It is
  /// zero for a stress-free law. Collective.
  double stress_at_rest(const Discretization &discretization);
} // namespace kinkband
