#pragma once

#include <kinkband/assembly/assembler.h>
#include <kinkband/case/parameters.h>
#include <kinkband/space/boundary_nodes.h>

namespace kinkband
{
  /// Computes the reaction force on each boundary that is a support or a side of a
  /// periodic pair.
  ///
  /// The reaction at a prescribed unknown is its entry in the residual, which is more
  /// accurate than an integral of the stress over the boundary. The stress is used only
  /// where the residual cannot tell to which boundary a force belongs. The constructor
  /// lists, once for each mesh, the terms that make up each force, and add() evaluates
  /// them.
  class Reactions
  {
  public:
    Reactions(const Space &space,
              const Parameters &parameters,
              const std::vector<BoundaryNodes> &boundaries);

    /// Adds this rank's part of the reactions to forces[boundary · dim + component]. The
    /// caller sums over the ranks. `residual` is the gradient of the stored energy at
    /// `x`, minus the applied forces.
    void add(const Assembler &assembler,
             const NodalValues &x,
             const Vector &residual,
             double *forces) const;

  private:
    /// Stands for adding factor · residual[unknown] to the force on a boundary, in the
    /// component to which that owned unknown belongs.
    struct ResidualTerm
    {
      unsigned int unknown;
      unsigned int boundary;
      double factor;
    };

    /// Stands for adding one component of P · area to the force on a boundary. P is the
    /// mean first Piola–Kirchhoff stress of the cell, and `area` is a weighted integral
    /// of the normal over one of its faces.
    struct StressTerm
    {
      unsigned int cell;
      unsigned int boundary;
      unsigned int component;
      Triple area;
    };

    /// Whether the case prescribes this component of the displacement on this boundary.
    bool holds(unsigned int boundary, unsigned int component) const;

    /// Lists the ResidualTerms of the supports. The reaction at an unknown that several
    /// boundaries hold is split equally among them. Returns these fractions, indexed by
    /// the boundary and then by the local unknown. A boundary that is no support has an
    /// empty list.
    std::vector<NodalValues> share_supports();

    /// Corrects the equal split at the nodes where supports meet, by StressTerms.
    void settle_corners(const std::vector<NodalValues> &shares);

    /// Lists the ResidualTerms for the force through a periodic pair. `dual` is the
    /// pair's entry of dual_offsets().
    void add_seam(const PeriodicPair &pair, const Triple &dual);

    /// Lists StressTerms for the force through a periodic pair, where add_seam() does not
    /// apply because the offsets of the pairs are linearly dependent.
    void estimate_seam(const PeriodicPair &pair);

    const Space &space;
    const Parameters &parameters;
    const std::vector<BoundaryNodes> &boundaries;
    std::vector<ResidualTerm> residual_terms;
    std::vector<StressTerm> stress_terms;
  };
} // namespace kinkband
