#include <kinkband/material/energy_density.h>

namespace kinkband
{
  EnergyDensity::EnergyDensity(const Law &law,
                               const unsigned int dim,
                               const CoefficientValues &uniform,
                               const Varying &varying,
                               const unsigned int row_length)
  {
    Tape tape;
    std::vector<Symbol> arguments(n_arguments(dim));
    for (Symbol &argument : arguments)
      argument = tape.new_input();

    Coefficients coefficients;
    const auto symbols = Coefficients::entries(coefficients);
    const auto values = CoefficientValues::entries(uniform);
    for (unsigned int i = 0; i < symbols.size(); ++i)
      *symbols[i] = varying[i] ? tape.new_input() : Symbol(*values[i]);

    const Derivatives psi = law.differentiate(dim, arguments, coefficients);

    std::vector<Symbol> outputs{psi.value};
    programs.emplace_back(tape, outputs, row_length);

    outputs.insert(outputs.end(), psi.gradient.begin(), psi.gradient.end());
    outputs.push_back(psi.resolved_shear_stress);
    programs.emplace_back(tape, outputs, row_length);

    std::vector<Symbol> response = outputs;
    outputs.pop_back();
    outputs.insert(outputs.end(), psi.hessian.begin(), psi.hessian.end());
    programs.emplace_back(tape, outputs, row_length);

    response.insert(response.end(), {psi.shear_modulus, psi.stress_across});
    programs.emplace_back(tape, response, row_length);
  }
} // namespace kinkband
