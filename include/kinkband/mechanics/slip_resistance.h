#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/material/resistance_curve.h>
#include <kinkband/solver/hardening.h>
#include <kinkband/space/space.h>

namespace kinkband
{
  /// The coefficients of the dissipation, from the resistance R = σ(κ) + μ max(p, 0) and
  /// the viscosity η. Here κ is the accumulated slip, and p the pressure between the
  /// layers.
  ///
  /// The dissipation is lumped at the slip nodes: ∫ R |Δγ| dx becomes Σ w_i |Δγ_i|, with
  /// the *weight* w_i = R_i ∫ N_i. A node's weight, like its κ, is stored in its first
  /// slip entry of a Vector. Only the viscosity has an entry for each slip component.
  class SlipResistance
  {
  public:
    /// Collective.
    SlipResistance(const Space &space, const Parameters &parameters);

    /// The weights σ(κ) ∫ N at the given accumulated slip, without friction. In a plate
    /// they include the `bias`.
    Vector weights(const Vector &accumulated_slip) const;

    /// Describes how the weights change as the nodes slip further from the given
    /// accumulated slip. Returns null if no material's resistance depends on κ. The
    /// result must not outlive this object.
    std::shared_ptr<const Hardening> hardening(const Vector &accumulated_slip) const;

    /// Adds the friction μ max(p, 0) ∫ N to the weights. `pressure` has p at each local
    /// node, as layer_pressure() returns it.
    void add_friction(const NodalValues &pressure, Vector &weights) const;

    /// Throws an InputError if a node has accumulated more slip than its formula for σ(κ)
    /// is defined for. See ResistanceCurve::check_reach(). Collective.
    void check_reach(const Vector &accumulated_slip) const;

    /// Whether any material has a friction coefficient.
    bool has_friction = false;
    /// ∫ η N / r² for each slip unknown. Dividing by the square of the resistance ratio r
    /// accounts for the scaling of the unknowns: see SlipScaling.
    Vector viscosity;
    /// Makes the crush of a plate irreversible, and is empty in any other case. The bias
    /// a is added to the weight w, and Objective::bias subtracts a Δγ again. So a growing
    /// crush is resisted by w, but a falling one by w + 2a.
    Vector bias;

  private:
    class Rises;

    /// One material's contribution σ(κ) · volume to a node's weight. `volume` is ∫ N over
    /// the cells of that material.
    struct Term
    {
      double volume;
      std::shared_ptr<const ResistanceCurve> curve;
    };

    /// Adds the Terms of a material whose resistance depends on κ. `volumes` has ∫ N over
    /// this rank's cells of that material, for each local node. Collective.
    void add_curves(const MaterialParameters &material, NodalValues volumes);

    const Space &space;
    /// The weights at κ = 0, including the bias.
    Vector initial_weights;
    Vector friction; ///< ∫ μ N
    /// The Terms of each owned slip node. The list is empty if no resistance depends on
    /// κ. Otherwise it has one spare entry, so that it is not empty on a rank without
    /// nodes and all ranks take the same branches.
    std::vector<std::vector<Term>> terms;
  };
} // namespace kinkband
