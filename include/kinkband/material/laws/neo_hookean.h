#pragma once

#include <kinkband/material/make_law.h>

namespace kinkband
{
  /// The law as the paper prints it (Drozdenko et al., see doc/model.md). In d
  /// dimensions,
  ///
  ///     W = C (|Fe|^p − d^(p/2) − 2 ln J) + D (J − 1)² + α |Fe m|².
  ///
  /// The undeformed body is not free of stress under this law.
  struct NeoHookean
  {
    template <int dim, typename Number>
    static Number energy(const ElasticState<dim, Number> &state, const Coefficients &c)
    {
      const auto &[Fe, J] = state;
      const Symbol p = c.growth_exponent;
      return c.shear * (norm_power(norm_square(Fe), p) - norm_power(Symbol(dim), p) -
                        2 * log(J)) +
             c.volumetric * (J - 1) * (J - 1) +
             c.layer * norm_square(times(Fe, c.slip_normal));
    }

    /// The out-of-plane stress P_zz in plane strain. It is ∂W/∂λ at λ = 1, for a third
    /// stretch λ that adds λ² − 1 to |Fe|² and multiplies J.
    static Symbol stress_across(const ElasticState<2, Symbol> &state,
                                const Coefficients &c)
    {
      const auto &[Fe, J] = state;
      const Symbol p = c.growth_exponent;
      return c.shear * (p * norm_power(norm_square(Fe), p) / norm_square(Fe) - 2) +
             2 * c.volumetric * (J - 1) * J;
    }
  };
} // namespace kinkband
