#include <kinkband/material/energy_density.h>
#include <kinkband/material/small_tensor.h>

// deal.II's headers cannot be compiled together with the laws' Sacado, so this folder
// uses assert in place of deal.II's Assert.
#include <cassert>

namespace kinkband
{
  namespace
  {
    using Direction = std::array<Symbol, 3>;

    /// The product of a dim × dim matrix with a direction. The matrix is given by rows,
    /// in the first dim² entries of the list. So ψ's arguments give F, and its gradient
    /// gives the stress P.
    Direction image(const unsigned int dim,
                    const std::vector<Symbol> &matrix,
                    const Direction &direction)
    {
      Direction result{};
      for (unsigned int i = 0; i < dim * dim; ++i)
        result[i / dim] += matrix[i] * direction[i % dim];
      return result;
    }

    /// The force along the deformed layers for each undeformed area, Ps · Fs / |Fs|.
    Symbol stress_along_layers(const unsigned int dim,
                               const std::vector<Symbol> &arguments,
                               const Derivatives &psi,
                               const Coefficients &c)
    {
      const Direction layer = image(dim, arguments, c.slip_direction);
      return dot(layer, image(dim, psi.gradient, c.slip_direction)) /
             sqrt(norm_square(layer));
    }

    /// The pressure p = −J (n·T n) |Fs| / h on the planes whose undeformed normal is
    /// `axis`, which is m or t. T is the Cauchy stress, n the unit normal of the deformed
    /// planes, and h the stretch of their spacing. With this factor, μ p is the work of
    /// Coulomb's friction for each unit of slip and of undeformed volume.
    Symbol pressure_along(const Direction &axis,
                          const unsigned int dim,
                          const std::vector<Symbol> &arguments,
                          const Derivatives &psi,
                          const Coefficients &c)
    {
      const Direction layer = image(dim, arguments, c.slip_direction);
      const Direction third = cross(c.slip_direction, axis);
      // This is cof(F) axis, which is parallel to n and has the length J / h.
      const Direction normal =
          cross(dim == 2 ? third : image(dim, arguments, third), layer);
      const Symbol traction = dot(normal, image(dim, psi.gradient, axis));
      return dim == 2 ? -traction
                      : -traction * sqrt(norm_square(layer) / norm_square(normal));
    }

    /// Differentiates ψ by inputs z, where the law's arguments are zᵢ / `scales[i]`.
    Derivatives differentiate_scaled(const Law &law,
                                     const unsigned int dim,
                                     std::vector<Symbol> inputs,
                                     const std::vector<double> &scales,
                                     const Coefficients &c)
    {
      const std::size_t n = inputs.size();
      for (std::size_t i = 0; i < n; ++i)
        inputs[i] = inputs[i] * (1 / scales[i]);
      Derivatives psi = law.differentiate(dim, inputs, c);
      for (std::size_t i = 0; i < n; ++i) {
        psi.gradient[i] = psi.gradient[i] * (1 / scales[i]);
        for (std::size_t j = 0; j < n; ++j)
          psi.hessian[i * n + j] = psi.hessian[i * n + j] * (1 / (scales[i] * scales[j]));
      }
      return psi;
    }
  } // namespace

  std::vector<double> argument_scales(const unsigned int dim,
                                      const unsigned int n_slips,
                                      const std::array<double, 3> &slip_scales)
  {
    std::vector<double> scales(n_arguments(dim, n_slips), 1);
    for (unsigned int k = 0; k < n_slips; ++k) {
      std::fill_n(&scales[(dim + k) * dim], dim, slip_scales[k]);
      scales[slip_argument(dim, n_slips) + k] = slip_scales[k];
    }
    return scales;
  }

  EnergyDensity::EnergyDensity(const Law &law,
                               const unsigned int dim,
                               const CoefficientValues &uniform,
                               const Varying &varying,
                               const unsigned int row_length,
                               const unsigned int n_slips,
                               const SlipSystem &system,
                               const std::array<double, 3> &slip_scales)
  {
    assert((dim == 2 || dim == 3) && n_slips >= 1 && n_slips <= slip_components.size());
    assert(slip_scales[0] == 1 && "γ12 is the unit of the other slips.");
    Tape tape;
    std::vector<Symbol> arguments(n_arguments(dim, n_slips));
    for (Symbol &argument : arguments)
      argument = tape.new_input();

    Coefficients coefficients;
    const auto symbols = Coefficients::entries(coefficients);
    const auto values = CoefficientValues::entries(uniform);
    for (unsigned int i = 0; i < symbols.size(); ++i)
      *symbols[i] = varying[i] ? tape.new_input() : Symbol(*values[i]);

    const Derivatives psi = differentiate_scaled(
        law, dim, arguments, argument_scales(dim, n_slips, slip_scales), coefficients);

    // The programs are appended in the order of the enumeration Order.
    std::vector<Symbol> outputs{psi.value};
    programs.emplace_back(tape, outputs, row_length);

    outputs.insert(outputs.end(), psi.gradient.begin(), psi.gradient.end());
    outputs.push_back(psi.resolved_shear_stress);
    programs.emplace_back(tape, outputs, row_length);

    std::vector<Symbol> response = outputs;
    outputs.pop_back();
    outputs.insert(outputs.end(), psi.hessian.begin(), psi.hessian.end());
    programs.emplace_back(tape, outputs, row_length);

    response.insert(response.end(),
                    {psi.shear_modulus, psi.stress_across,
                     stress_along_layers(dim, arguments, psi, coefficients)});
    const auto axes = material_axes(coefficients);
    // The shear stress of the component a ⊗ b is taken as Fa · Pb. That equals −∂W/∂γ for
    // γ32, and for γ13 where γ32 is zero.
    for (const SlipComponent &other : {slip_components[1], slip_components[2]})
      response.push_back(dot(image(dim, arguments, axes[other.direction]),
                             image(dim, psi.gradient, axes[other.normal])));
    programs.emplace_back(tape, response, row_length);

    Symbol pressure;
    for (const unsigned int axis : {1, 2})
      if (system.pressure_shares[axis] > 0)
        pressure += system.pressure_shares[axis] *
                    pressure_along(axes[axis], dim, arguments, psi, coefficients);

    programs.emplace_back(tape, std::vector{pressure}, row_length);
  }
} // namespace kinkband
