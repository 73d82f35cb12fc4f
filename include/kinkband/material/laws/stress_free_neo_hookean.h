#pragma once

#include <kinkband/material/make_law.h>

namespace kinkband
{
  /// α (|Fe m|² − 1 − ln h²), where h is the stretch of the layer spacing. Slip does
  /// not change h, so this resists shear as α |Fe m|² does, but is unstressed at rest.
  template <int dim, typename Number>
  Number stress_free_layer_energy(const ElasticState<dim, Number> &state,
                                  const Coefficients &c)
  {
    const auto &[Fe, J] = state;
    const Number layer_area_square = norm_square(times(cofactor(Fe), c.slip_normal));
    return c.layer * (norm_square(times(Fe, c.slip_normal)) - 1 - 2 * log(J) +
                      log(layer_area_square));
  }

  /// The paper's law, with the logarithms that make its reference state stress-free.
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

    /// See NeoHookean::stress_across(). The energy of the layers does not depend on λ.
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
