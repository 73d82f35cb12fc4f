#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/space/space.h>

namespace kinkband
{
  /// Converts between the true slip γ and the scaled slip z, which the solver works on.
  ///
  /// With the resistance ratios r13 and r32 of a material, a change of slip dissipates
  ///
  ///     σ sqrt(Δγ12² + r13² Δγ13² + r32² Δγ32²).
  ///
  /// The unknowns of a node are therefore z = (γ12, r13 γ13, r32 γ32). In them the
  /// dissipation is σ |Δz| with the Euclidean norm, so the solver need not know the
  /// ratios. Where there are several slip components, different materials never share a
  /// slip node, so each node has one set of ratios.
  ///
  /// Every Vector of a State holds z. Code that shows or stores the slip converts it to γ
  /// first.
  class SlipScaling
  {
  public:
    SlipScaling(const Space &space, const Parameters &parameters);

    /// Returns the field with γ in place of z. The displacement is not changed.
    Vector with_true_slip(Vector field) const;

    /// The inverse of with_true_slip().
    Vector with_scaled_slip(Vector field) const;

  private:
    /// The owned unknowns whose ratio is not 1, each with that ratio.
    std::vector<std::pair<unsigned int, double>> ratios;
  };
} // namespace kinkband
