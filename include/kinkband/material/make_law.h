#pragma once

#include <kinkband/material/law.h>
#include <kinkband/material/slip_system.h>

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
    constexpr unsigned int count_slips(const unsigned int dim,
                                       const unsigned int n_arguments)
    {
      return (n_arguments - dim * dim) / (dim + 1);
    }

    template <int dim, typename Number>
    ElasticState<dim, Number> elastic_state(const std::vector<Number> &arguments,
                                            const Coefficients &c)
    {
      SmallMatrix<dim, Number> F;
      for (int i = 0; i < dim; ++i)
        for (int j = 0; j < dim; ++j)
          F[i][j] = arguments[dim * i + j];

      const auto axes = material_axes(c);
      const unsigned int n_slips = count_slips(dim, arguments.size());
      ElasticState<dim, Number> state;
      state.Fe = F;
      for (unsigned int k = 0; k < n_slips; ++k) {
        const Number &slip = arguments[slip_argument(dim, n_slips) + k];
        const auto image = times(F, axes[slip_components[k].direction]);
        for (int i = 0; i < dim; ++i)
          for (int j = 0; j < dim; ++j)
            state.Fe[i][j] -= slip * image[i] * axes[slip_components[k].normal][j];
      }
      state.J = determinant(F);
      return state;
    }

    /// β |Fp|^r + ε Σ |∇γ|^q, and the excess of ε across the layers.
    template <int dim, typename Number>
    Number plastic_energy(const std::vector<Number> &arguments, const Coefficients &c)
    {
      const unsigned int n_slips = count_slips(dim, arguments.size());
      const Symbol floor = c.gradient_exponent == 2 ? 0 : c.gradient_floor;
      Number Fp_square(dim);
      Number gradient_terms(0);
      for (unsigned int k = 0; k < n_slips; ++k) {
        const Number &slip = arguments[slip_argument(dim, n_slips) + k];
        const Number *gradient = &arguments[(dim + k) * dim];
        Number gradient_square(floor * floor);
        Number along(0);
        for (int j = 0; j < dim; ++j) {
          gradient_square += gradient[j] * gradient[j];
          along += gradient[j] * c.slip_direction[j];
        }
        Fp_square += slip * slip;
        gradient_terms += c.gradient * (norm_power(gradient_square, c.gradient_exponent) -
                                        norm_power(floor * floor, c.gradient_exponent)) +
                          c.gradient_excess * (gradient_square - along * along);
      }
      return c.hardening * norm_power(Fp_square, c.hardening_exponent) + gradient_terms;
    }

    using FirstOrder = Sacado::Fad::DFad<Symbol>;
    using SecondOrder = Sacado::Fad::DFad<FirstOrder>;

    /// ∂W/∂F_zz of the law in 3D, at a plane state.
    template <typename Constants>
    Symbol stress_across(const Constants &law,
                         const std::vector<Symbol> &plane,
                         const Coefficients &c)
    {
      std::vector<SecondOrder> solid(n_arguments(3), SecondOrder(0));
      for (int i = 0; i < 4; ++i)
        solid[i / 2 * 3 + i % 2] = FirstOrder(plane[i]);
      solid[8] = FirstOrder(1, 0, Symbol(1));
      solid[slip_argument(3)] = FirstOrder(plane[slip_argument(2)]);
      const SecondOrder energy = law.energy(elastic_state<3>(solid, c), c);
      return energy.val().dx(0);
    }

    template <typename Definition, typename = void>
    constexpr bool states_stress_across = false;

    /// A law whose energy in 2D is not that in 3D may state P_zz as a static function.
    template <typename Definition>
    constexpr bool
        states_stress_across<Definition,
                             std::void_t<decltype(&Definition::stress_across)>> = true;

    /// The arguments as numbers that carry their first and second derivatives.
    inline std::vector<SecondOrder>
    independent_variables(const std::vector<Symbol> &arguments)
    {
      const int n = arguments.size();
      std::vector<SecondOrder> variables;
      variables.reserve(n);
      for (int i = 0; i < n; ++i)
        variables.emplace_back(n, i, FirstOrder(n, i, arguments[i]));
      return variables;
    }

    /// Reads the derivatives off the energy and its elastic part. The first slip is the
    /// argument with the index `slip`.
    inline Derivatives
    derivatives_of(const SecondOrder &elastic, const SecondOrder &energy, const int slip)
    {
      Derivatives result;
      result.value = energy.val().val();
      result.resolved_shear_stress = -elastic.val().dx(slip);
      result.shear_modulus = elastic.dx(slip).dx(slip);
      for (int i = 0; i < energy.size(); ++i) {
        result.gradient.push_back(energy.val().dx(i));
        for (int j = 0; j < energy.size(); ++j)
          result.hessian.push_back(energy.dx(std::max(i, j)).dx(std::min(i, j)));
      }
      return result;
    }

    template <int dim, typename Definition, typename Constants>
    Derivatives differentiate(const std::vector<Symbol> &arguments, const Coefficients &c)
    {
      LawContext context{c, {}};
      const Constants law{context};
      const std::vector<SecondOrder> variables = independent_variables(arguments);
      const SecondOrder elastic = law.energy(elastic_state<dim>(variables, c), c);
      Derivatives result =
          derivatives_of(elastic, elastic + plastic_energy<dim>(variables, c),
                         slip_argument(dim, count_slips(dim, arguments.size())));
      if constexpr (dim == 2 && Constants::is_plane_strain)
        result.stress_across = stress_across(law, arguments, c);
      else if constexpr (dim == 2 && states_stress_across<Definition>)
        result.stress_across =
            Definition::stress_across(elastic_state<2>(arguments, c), c);
      return result;
    }

    /// A law that is only a static energy() takes the paper's coefficients.
    template <typename Energy>
    struct WithPaperCoefficients : PaperLaw
    {
      template <int dim, typename Number>
      Number energy(const ElasticState<dim, Number> &state, const Coefficients &c) const
      {
        return Energy::energy(state, c);
      }
    };
  } // namespace internal

  /// Turns a class with a function template `energy(ElasticState, Coefficients)` into a
  /// law: adds hardening and the slip gradient term, and lets Sacado differentiate.
  template <typename Definition>
  Law make_law(const std::string &name)
  {
    using Constants =
        std::conditional_t<std::is_base_of_v<ElasticLaw, Definition>, Definition,
                           internal::WithPaperCoefficients<Definition>>;
    return {name,
            [](const unsigned int dim, const std::vector<Symbol> &arguments,
               const Coefficients &c) {
              return dim == 2
                         ? internal::differentiate<2, Definition, Constants>(arguments, c)
                         : internal::differentiate<3, Definition, Constants>(arguments,
                                                                             c);
            },
            appraise<Constants>,
            Constants::is_plane_strain || internal::states_stress_across<Definition>};
  }
} // namespace kinkband
