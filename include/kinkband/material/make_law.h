#pragma once

#include <kinkband/material/law.h>
#include <kinkband/material/slip_system.h>

#include <Sacado_No_Kokkos.hpp>

/// Sacado allows an expression such as `2.0 * x`, for one of its differentiable numbers
/// x, only if it knows which plain number type lies beneath x. This trait tells it that
/// the type beneath our Symbol is double.
template <>
struct Sacado::ScalarType<kinkband::Symbol>
{
  using type = double;
};

namespace kinkband
{
  /// The elastic deformation, of which a law's energy W is a function.
  template <int dim, typename Number>
  struct ElasticState
  {
    /// Fe = F Fp⁻¹. See slip_system.h.
    SmallMatrix<dim, Number> Fe;
    Number J; ///< det Fe, which is positive.
  };

  namespace internal
  {
    /// The number of slip components in a list of ψ's arguments. It inverts
    /// kinkband::n_arguments().
    constexpr unsigned int count_slips(const unsigned int dim,
                                       const unsigned int n_arguments)
    {
      return (n_arguments - dim * dim) / (dim + 1);
    }

    /// Computes Fe = F (I − Σ γ_k a_k ⊗ b_k) from ψ's arguments, with the dyads of the
    /// slip_components. Since det Fp = 1, J is det F.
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

    /// The part of ψ that all laws share:
    ///
    ///     β |Fp|^r + Σ_k [ε |∇γ_k|^q + (ε′ − ε) (|∇γ_k|² − (s·∇γ_k)²)],
    ///
    /// with dim + Σ γ_k² for |Fp|², which is exact if γ13 γ32 = 0. See
    /// BasicCoefficients::gradient_floor for q ≠ 2.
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

    // Sacado's forward mode, nested to give second derivatives. It computes with Symbols,
    // so that its operations are recorded and not carried out.
    using FirstOrder = Sacado::Fad::DFad<Symbol>;
    using SecondOrder = Sacado::Fad::DFad<FirstOrder>;

    /// Returns the stress P_zz = ∂W/∂F_zz that holds a body in plane strain. `plane`
    /// holds
    /// the 2D values of F, ∇γ and γ. The function extends F to 3 × 3 with F_zz = 1, and
    /// differentiates the law's 3D energy W with respect to F_zz.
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

    /// Whether a law defines a static function stress_across(). A law can give P_zz that
    /// way if its energy in 2D is not its energy in 3D with F_zz = 1.
    template <typename Definition, typename = void>
    constexpr bool states_stress_across = false;

    template <typename Definition>
    constexpr bool
        states_stress_across<Definition,
                             std::void_t<decltype(&Definition::stress_across)>> = true;

    /// Makes ψ's arguments the independent variables of Sacado's first and second
    /// derivatives.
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

    /// Copies the derivatives out of Sacado's numbers. `energy` is ψ, `elastic` is its
    /// part W, and `slip` is the index of γ12 among the arguments.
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

    /// Implements Law::differentiate. `Definition` is the class as its author wrote it.
    /// `Constants` is the class that is constructed: the same one, or its wrapper
    /// WithPaperCoefficients.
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

    /// Wraps a class that has only a static energy() and no base class, and makes it a
    /// PaperLaw.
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
  /// Law of the given name. It adds the hardening and the slip gradient terms to that
  /// elastic energy, and lets Sacado differentiate the sum. See ElasticLaw and
  /// doc/new-law.md.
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
