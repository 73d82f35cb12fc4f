#pragma once

#include <kinkband/material/elastic_law.h>

#include <string>

namespace kinkband
{
  /// The arguments of the energy density in one list: F by rows, then ∇γ for each of the
  /// first `n_slips` slip_components, then their values. Entry `dim * c + j` thus belongs
  /// to the derivative of component c along axis j.
  constexpr unsigned int slip_argument(const unsigned int dim,
                                       const unsigned int n_slips = 1)
  {
    return (dim + n_slips) * dim;
  }

  constexpr unsigned int n_arguments(const unsigned int dim,
                                     const unsigned int n_slips = 1)
  {
    return slip_argument(dim, n_slips) + n_slips;
  }

  /// ψ and its derivatives with respect to the arguments.
  struct Derivatives
  {
    Symbol value;
    std::vector<Symbol> gradient;
    std::vector<Symbol> hessian; ///< By rows.
    Symbol resolved_shear_stress;
    Symbol shear_modulus; ///< ∂²W/∂γ², with which stuck layers resist shear.
    Symbol stress_across; ///< P_zz in 2D where the law gives it, and else zero.
  };

  /// What a law makes of the values at one point.
  struct Appraisal
  {
    double stiffness;  ///< The modulus by which energies and errors are scaled.
    std::string fault; ///< Empty if the values are possible.
    LawDeclarations declarations;
  };

  /// Constructs a law from these values, and fills in its derived defaults.
  template <typename Constants>
  Appraisal appraise(CoefficientValues &values)
  {
    LawContext context;
    const auto symbols = Coefficients::entries(context.coefficients);
    const auto numbers = CoefficientValues::entries(values);
    for (unsigned int i = 0; i < symbols.size(); ++i)
      *symbols[i] = *numbers[i];
    const Constants law{context};
    for (unsigned int i = 0; i < symbols.size(); ++i)
      *numbers[i] = symbols[i]->value();
    return {law.stiffness().value(), law.fault(), std::move(context.declarations)};
  }

  /// An elastic law under the name by which `Material/Law` selects it. See make_law().
  struct Law
  {
    std::string name;
    Derivatives (*differentiate)(unsigned int dim,
                                 const std::vector<Symbol> &arguments,
                                 const Coefficients &coefficients);
    Appraisal (*appraise)(CoefficientValues &values) = kinkband::appraise<PaperLaw>;
    bool gives_stress_across = false; ///< See Derivatives::stress_across.

    LawDeclarations declarations() const
    {
      CoefficientValues unused;
      return appraise(unused).declarations;
    }
  };

  std::vector<Law> built_in_laws();
} // namespace kinkband
