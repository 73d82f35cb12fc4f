#pragma once

#include <kinkband/material/elastic_law.h>

#include <string>

namespace kinkband
{
  /// The index of the first slip, γ12, among the arguments of the energy density ψ(F, ∇γ,
  /// γ). The arguments form one list:
  ///
  ///     F by rows                      dim · dim entries
  ///     ∇γ_k for each slip component   n_slips · dim entries
  ///     the values γ_k                 n_slips entries, from slip_argument() on
  ///
  /// The slips are the first `n_slips` of the slip_components. If c counts the
  /// displacements and then the slips, entry dim * c + j belongs to the derivative of
  /// component c along axis j.
  constexpr unsigned int slip_argument(const unsigned int dim,
                                       const unsigned int n_slips = 1)
  {
    return (dim + n_slips) * dim;
  }

  /// The length of the list of ψ's arguments. See slip_argument().
  constexpr unsigned int n_arguments(const unsigned int dim,
                                     const unsigned int n_slips = 1)
  {
    return slip_argument(dim, n_slips) + n_slips;
  }

  /// ψ and its derivatives by its arguments, which are ordered as slip_argument()
  /// describes.
  struct Derivatives
  {
    Symbol value;
    std::vector<Symbol> gradient;
    std::vector<Symbol> hessian; ///< By rows.
    /// τ12 = −∂W/∂γ12, the shear stress that drives the first slip component.
    Symbol resolved_shear_stress;
    /// ∂²W/∂γ12², the elastic shear stiffness of layers that stick.
    Symbol shear_modulus;
    /// The out-of-plane stress P_zz in 2D. It is zero in 3D, and if the law does not give
    /// it.
    Symbol stress_across;
  };

  /// What a law reports about the values of its parameters at one point.
  struct Appraisal
  {
    /// The law's stiffness(): about its shear modulus. Energies and errors are scaled by
    /// it.
    double stiffness;
    /// The law's fault(): why the values are inadmissible, or empty if they are fine.
    std::string fault;
    LawDeclarations declarations;
  };

  /// Constructs the law of the class `Constants` from plain values, and returns its
  /// report. A parameter with a derived default is given as NaN if the user has not set
  /// it, and that default is written to `values`.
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

  /// An elastic law, as plain function pointers that hide its class. make_law() creates
  /// one.
  struct Law
  {
    /// The name by which `Material/Law` selects the law.
    std::string name;
    /// Evaluates the whole energy density ψ and its derivatives. `dim` is the size of F.
    /// The number of slip components follows from the number of arguments.
    Derivatives (*differentiate)(unsigned int dim,
                                 const std::vector<Symbol> &arguments,
                                 const Coefficients &coefficients);
    /// Reports the law's stiffness, its parameters and any fault in these values, and
    /// writes derived defaults into `values`. It is appraise<>() for the law's class.
    Appraisal (*appraise)(CoefficientValues &values) = kinkband::appraise<PaperLaw>;
    /// Whether Derivatives::stress_across is valid in 2D.
    bool gives_stress_across = false;

    /// The parameters that the law declares.
    LawDeclarations declarations() const
    {
      CoefficientValues unused;
      return appraise(unused).declarations;
    }
  };

  /// The laws that kinkband itself offers. The first is the default.
  std::vector<Law> built_in_laws();
} // namespace kinkband
