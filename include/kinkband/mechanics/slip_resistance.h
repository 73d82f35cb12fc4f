#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/material/resistance_curve.h>
#include <kinkband/solver/hardening.h>
#include <kinkband/space/space.h>

namespace kinkband
{
  /// What resists the slip, integrated by nodal quadrature into each node's first entry
  /// of slip. The viscosity is in all of them.
  class SlipResistance
  {
  public:
    SlipResistance(const Space &space, const Parameters &parameters);

    /// ∫ σ N after this accumulated slip, plus the bias.
    Vector weights(const Vector &accumulated_slip) const;

    /// How that changes with further slip. Null if it does not.
    std::shared_ptr<const Hardening> hardening(const Vector &accumulated_slip) const;

    /// Adds ∫ μ max(p, 0) N, for a pressure p at the nodes.
    void add_friction(const NodalValues &pressure, Vector &weights) const;

    /// Throws where a formula has no value for this accumulated slip. Collective.
    void check_reach(const Vector &accumulated_slip) const;

    bool has_friction = false;
    Vector viscosity; ///< ∫ η N / r², with the resistance ratio r of SlipScaling.
    /// See Objective::bias. It keeps the crush of a plate from falling, and is empty in
    /// any other case.
    Vector bias;

  private:
    class Rises;

    /// One material's share in a node.
    struct Term
    {
      double volume;
      std::shared_ptr<const ResistanceCurve> curve;
    };

    void add_curves(const MaterialParameters &material, NodalValues volumes);

    const Space &space;
    Vector initial_weights; ///< At κ = 0, with the bias.
    Vector friction;        ///< ∫ μ N
    std::vector<std::vector<Term>>
        terms; ///< For each owned node of the slip and an end, or empty.
  };
} // namespace kinkband
