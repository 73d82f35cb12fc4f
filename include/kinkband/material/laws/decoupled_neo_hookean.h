#pragma once

#include <kinkband/material/laws/stress_free_neo_hookean.h>

namespace kinkband
{
  /// A neo-Hookean law with separate isochoric and volumetric parts,
  ///
  ///     W = C (J^(−2/3) (|Fe|² + 3 − d) − 3) + D/2 (J² − 1 − 2 ln J) + α L,
  ///
  /// in d dimensions. α L is the stress_free_layer_energy(). The isotropic part has the
  /// shear modulus 2C and the bulk modulus 2D.
  struct DecoupledNeoHookean : PaperLaw
  {
    static constexpr bool is_plane_strain = true;

    template <int dim, typename Number>
    static Number energy(const ElasticState<dim, Number> &state, const Coefficients &c)
    {
      const auto &[Fe, J] = state;
      // In plane strain the third stretch is 1, and adds 1 to |Fe|².
      const Number first_invariant = norm_square(Fe) + (3 - dim);
      return c.shear * (exp(-2. / 3 * log(J)) * first_invariant - 3) +
             c.volumetric / 2 * (J * J - 1 - 2 * log(J)) +
             stress_free_layer_energy(state, c);
    }
  };
} // namespace kinkband
