#pragma once

#include <kinkband/material/law.h>
#include <kinkband/material/small_tensor.h>

#include <Sacado_No_Kokkos.hpp>

/// Lets laws mix plain literals with Sacado's numbers.
template <>
struct Sacado::ScalarType<kinkband::Symbol>
{
  using type = double;
};

namespace kinkband
{
  /// What an elastic law may depend on.
  template <int dim, typename Number>
  struct ElasticState
  {
    SmallMatrix<dim, Number> Fe;
    Number J; ///< det Fe, which is positive.
  };

  namespace internal
  {
    template <int dim, typename Number>
    ElasticState<dim, Number> elastic_state(const std::vector<Number> &arguments,
                                            const Coefficients &c)
    {
      SmallMatrix<dim, Number> F;
      for (int i = 0; i < dim; ++i)
        for (int j = 0; j < dim; ++j)
          F[i][j] = arguments[dim * i + j];

      const Number &slip = arguments[slip_argument(dim)];
      const auto Fs = times(F, c.slip_direction);
      ElasticState<dim, Number> state;
      for (int i = 0; i < dim; ++i)
        for (int j = 0; j < dim; ++j)
          state.Fe[i][j] = F[i][j] - slip * Fs[i] * c.slip_normal[j];
      state.J = determinant(F);
      return state;
    }

    /// β |Fp|^r + ε |∇γ|^q.
    template <int dim, typename Number>
    Number plastic_energy(const std::vector<Number> &arguments, const Coefficients &c)
    {
      const Number &slip = arguments[slip_argument(dim)];
      const Number Fp_square = Symbol(dim) + slip * slip;

      const Symbol floor = c.gradient_exponent == 2 ? 0 : c.gradient_floor;
      Number gradient_square(floor * floor);
      for (unsigned int i = dim * dim; i < slip_argument(dim); ++i)
        gradient_square += arguments[i] * arguments[i];

      return c.hardening * norm_power(Fp_square, c.hardening_exponent) +
             c.gradient * (norm_power(gradient_square, c.gradient_exponent) -
                           norm_power(floor * floor, c.gradient_exponent));
    }

    template <int dim, typename ElasticLaw>
    Derivatives differentiate(const std::vector<Symbol> &arguments, const Coefficients &c)
    {
      using FirstOrder = Sacado::Fad::DFad<Symbol>;
      using Number = Sacado::Fad::DFad<FirstOrder>;
      constexpr int n = n_arguments(dim);

      std::vector<Number> variables;
      variables.reserve(n);
      for (int i = 0; i < n; ++i)
        variables.emplace_back(n, i, FirstOrder(n, i, arguments[i]));

      const Number elastic = ElasticLaw::energy(elastic_state<dim>(variables, c), c);
      const Number energy = elastic + plastic_energy<dim>(variables, c);

      Derivatives result;
      result.value = energy.val().val();
      result.resolved_shear_stress = -elastic.val().dx(slip_argument(dim));
      for (int i = 0; i < n; ++i) {
        result.gradient.push_back(energy.val().dx(i));
        for (int j = 0; j < n; ++j)
          result.hessian.push_back(energy.dx(std::max(i, j)).dx(std::min(i, j)));
      }
      return result;
    }
  } // namespace internal

  /// Turns a class with a static function template `energy(ElasticState, Coefficients)`
  /// into a law: adds hardening and the slip gradient term, and lets Sacado
  /// differentiate.
  template <typename ElasticLaw>
  Law make_law(const std::string &name)
  {
    return {name, [](const unsigned int dim, const std::vector<Symbol> &arguments,
                     const Coefficients &c) {
              return dim == 2 ? internal::differentiate<2, ElasticLaw>(arguments, c)
                              : internal::differentiate<3, ElasticLaw>(arguments, c);
            }};
  }
} // namespace kinkband
