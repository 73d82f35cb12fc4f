#pragma once

#include <kinkband/material/law.h>
#include <kinkband/material/program.h>
#include <kinkband/material/slip_system.h>

#include <bitset>

namespace kinkband
{
  /// How far the energy is differentiated.
  enum class Order
  {
    value,
    gradient,
    hessian,
    response,
    /// Only the pressure across the layers.
    pressure
  };

  /// A factor for each argument of the energy density: 1 for F, and a component's entry
  /// of `slip_scales` for its value and its gradient.
  std::vector<double> argument_scales(unsigned int dim,
                                      unsigned int n_slips,
                                      const std::array<double, 3> &slip_scales);

  /// One material's ψ, ready to be evaluated at rows of points.
  class EnergyDensity
  {
  public:
    using Varying = std::bitset<CoefficientValues::size>;

    /// Coefficients that do not vary are taken from `uniform`. The others follow the
    /// arguments as further inputs, in the order of BasicCoefficients::entries().
    ///
    /// The programs take each component of the slip, and its gradient, multiplied by its
    /// entry of `slip_scales`, and differentiate by those products. The resolved shear
    /// stresses are not scaled. The first scale must be 1.
    EnergyDensity(const Law &law,
                  unsigned int dim,
                  const CoefficientValues &uniform,
                  const Varying &varying,
                  unsigned int row_length,
                  unsigned int n_slips = 1,
                  const SlipSystem &system = slip_systems.front(),
                  const std::array<double, 3> &slip_scales = {1, 1, 1});

    /// Its outputs are ψ; from Order::gradient on the gradient; and then the resolved
    /// shear stress (Order::gradient) or the Hessian by rows (Order::hessian). With
    /// Order::response, the shear stress is followed by the shear modulus, the stress
    /// across the plane, the stress along the layers, and the shear stresses of the other
    /// slip_components.
    Program &program(const Order order) { return programs[static_cast<int>(order)]; }

    static constexpr unsigned int first_gradient_output = 1;

    static constexpr unsigned int output_after_gradient(const unsigned int dim,
                                                        const unsigned int n_slips = 1)
    {
      return first_gradient_output + n_arguments(dim, n_slips);
    }

  private:
    std::vector<Program> programs;
  };
} // namespace kinkband
