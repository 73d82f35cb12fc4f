#pragma once

#include <kinkband/material/coefficients.h>
#include <kinkband/material/symbol.h>

#include <string>

namespace kinkband
{
  using Coefficients = BasicCoefficients<Symbol>;

  /// The arguments of the energy density in one list: F by rows, then ∇γ, then γ.
  /// Entry `dim * c + j` thus belongs to the derivative of component c along axis j.
  constexpr unsigned int slip_argument(const unsigned int dim)
  {
    return dim * dim + dim;
  }

  constexpr unsigned int n_arguments(const unsigned int dim)
  {
    return slip_argument(dim) + 1;
  }

  /// ψ and its derivatives with respect to the arguments.
  struct Derivatives
  {
    Symbol value;
    std::vector<Symbol> gradient;
    std::vector<Symbol> hessian; ///< By rows.
    Symbol resolved_shear_stress;
  };

  /// An elastic law under the name by which `Material/Law` selects it. See make_law().
  struct Law
  {
    std::string name;
    Derivatives (*differentiate)(unsigned int dim,
                                 const std::vector<Symbol> &arguments,
                                 const Coefficients &coefficients);
  };

  std::vector<Law> built_in_laws();
} // namespace kinkband
