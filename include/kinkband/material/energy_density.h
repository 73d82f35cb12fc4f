#pragma once

#include <kinkband/material/law.h>
#include <kinkband/material/program.h>
#include <kinkband/material/slip_system.h>

#include <bitset>

namespace kinkband
{
  /// Selects what a Program of an EnergyDensity computes. EnergyDensity::program() lists
  /// the outputs of each.
  enum class Order
  {
    value,
    gradient,
    hessian,
    response,
    pressure
  };

  /// Returns a factor for each argument of ψ, in the order of slip_argument(). It is 1
  /// for the entries of F, and slip_scales[k] for the slip γ_k and for its gradient.
  std::vector<double> argument_scales(unsigned int dim,
                                      unsigned int n_slips,
                                      const std::array<double, 3> &slip_scales);

  /// The energy density ψ(F, ∇γ, γ) of one material and its derivatives, as Programs that
  /// evaluate them at all quadrature points of a batch of cells.
  ///
  /// The constructor differentiates the law once, on a Tape. Coefficients that are
  /// uniform in space enter as constants, so terms with a zero coefficient cost nothing
  /// later.
  class EnergyDensity
  {
  public:
    /// Flags the coefficients that vary in space, in the order of
    /// BasicCoefficients::entries().
    using Varying = std::bitset<CoefficientValues::size>;

    /// `dim` is the size of F, and `row_length` the number of quadrature points of a
    /// cell. `system` only determines the pressure that causes friction.
    ///
    /// The programs' inputs are ψ's arguments (see slip_argument()), followed by the
    /// `varying` coefficients in the order of BasicCoefficients::entries(). All other
    /// coefficients are taken from `uniform`.
    ///
    /// The programs take the scaled slip z_k = slip_scales[k] γ_k and its gradient, and
    /// differentiate by these (see SlipScaling). The resolved shear stresses are not
    /// scaled. The first scale must be 1.
    EnergyDensity(const Law &law,
                  unsigned int dim,
                  const CoefficientValues &uniform,
                  const Varying &varying,
                  unsigned int row_length,
                  unsigned int n_slips = 1,
                  const SlipSystem &system = slip_systems.front(),
                  const std::array<double, 3> &slip_scales = {1, 1, 1});

    /// The program for an order. With n = n_arguments(), the outputs are, in turn:
    ///
    ///     value      ψ
    ///     gradient   ψ, its n first derivatives, τ12
    ///     hessian    ψ, its n first derivatives, its n × n second derivatives by rows
    ///     response   ψ, its n first derivatives, τ12, the shear modulus, P_zz,
    ///                the stress along the layers, τ13, τ32
    ///     pressure   the pressure p between the layers, which causes friction
    ///
    /// The τ are the resolved shear stresses of the slip_components. Derivatives
    /// describes τ12, the shear modulus and P_zz.
    Program &program(const Order order) { return programs[static_cast<int>(order)]; }

    /// The index of the output that holds the derivative of ψ by its first argument.
    static constexpr unsigned int first_gradient_output = 1;

    /// The index of the first output after ψ's first derivatives.
    static constexpr unsigned int output_after_gradient(const unsigned int dim,
                                                        const unsigned int n_slips = 1)
    {
      return first_gradient_output + n_arguments(dim, n_slips);
    }

  private:
    /// One for each Order.
    std::vector<Program> programs;
  };
} // namespace kinkband
