#pragma once

#include <kinkband/material/make_law.h>

namespace kinkband
{
  /// The energy α (|Fe m|² − 1 − ln h²) of the layers, where h = J / |cof(Fe) m| is the
  /// stretch of their spacing. A shear along the layers does not change h, so this term
  /// resists it as the paper's α |Fe m|² does. The logarithm cancels that term's stress
  /// in the undeformed body.
  template <int dim, typename Number>
  Number stress_free_layer_energy(const ElasticState<dim, Number> &state,
                                  const Coefficients &c)
  {
    const auto &[Fe, J] = state;
    const Number layer_area_square = norm_square(times(cofactor(Fe), c.slip_normal));
    return c.layer * (norm_square(times(Fe, c.slip_normal)) - 1 - 2 * log(J) +
                      log(layer_area_square));
  }

  /// The law NeoHookean, changed so that the undeformed body is free of stress. In d
  /// dimensions,
  ///
  ///     W = C (|Fe|^p − d^(p/2) − p d^(p/2−1) ln J) + D (J − 1)² + α L,
  ///
  /// where α L is the stress_free_layer_energy().
  struct StressFreeNeoHookean
  {
    template <int dim, typename Number>
    static Number energy(const ElasticState<dim, Number> &state, const Coefficients &c)
    {
      const auto &[Fe, J] = state;
      const Symbol p = c.growth_exponent;
      const Symbol at_rest = norm_power(Symbol(dim), p);
      return c.shear *
                 (norm_power(norm_square(Fe), p) - at_rest - p * at_rest / dim * log(J)) +
             c.volumetric * (J - 1) * (J - 1) + stress_free_layer_energy(state, c);
    }

    /// The out-of-plane stress P_zz, derived as in NeoHookean::stress_across(). The
    /// energy of the layers does not depend on the third stretch.
    static Symbol stress_across(const ElasticState<2, Symbol> &state,
                                const Coefficients &c)
    {
      const auto &[Fe, J] = state;
      const Symbol p = c.growth_exponent;
      return c.shear * p *
                 (norm_power(norm_square(Fe), p) / norm_square(Fe) -
                  norm_power(Symbol(2), p) / 2) +
             2 * c.volumetric * (J - 1) * J;
    }
  };
} // namespace kinkband
