#include <kinkband/assembly/cell_kernels.h>
#include <kinkband/assembly/quadratic_kernels.h>

namespace kinkband
{
  // The shape functions interpolate the cell coordinates exactly: η = Σ η_a N_a. Hence
  // ∂η/∂x = Σ η_a ⊗ ∇N_a, and no matrix has to be inverted.
  std::vector<Lanes> inverse_jacobians(const Space &space,
                                       const std::vector<Lanes> &gradients)
  {
    const std::vector<unsigned int> order = space.lexicographic_nodes();
    const unsigned int dim = space.dim;
    const unsigned int n = order.size();
    Assert(space.degree == 2, dealii::ExcNotImplemented());
    AssertDimension(gradients.size(), std::size_t(n) * n * dim);
    std::vector<Lanes> inverses(n * dim * dim);
    for (unsigned int q = 0; q < n; ++q)
      for (unsigned int a = 0; a < n; ++a)
        for (unsigned int k = 0; k < dim; ++k)
          for (unsigned int j = 0; j < dim; ++j)
            inverses[(q * dim + k) * dim + j].v +=
                SumFactorisation<3>::coordinate(a, k) *
                gradients[(q * n + order[a]) * dim + j].v;
    return inverses;
  }

  template <int dim, int n_slips>
  KINKBAND_VECTORISED bool
  QuadraticKernels<dim, n_slips>::interpolate(const Lanes *nodal, Program &program) const
  {
    for (unsigned int c = 0; c < dim + n_slips; ++c) {
      Lanes values[Cell::size];
      Lanes slopes[dim][Cell::size];
      for (unsigned int a = 0; a < Cell::size; ++a)
        values[a].v = nodal[index_of(a, c)].v;
      Cell::interpolate(values);
      Cell::differentiate(values, slopes);
      for (unsigned int j = 0; j < dim; ++j) {
        Lanes *row = program.input(c * dim + j);
        for (unsigned int q = 0; q < Cell::size; ++q) {
          Lanes::Values sum = {};
          for (unsigned int k = 0; k < dim; ++k)
            sum += slopes[k][q].v * inverses[(q * dim + k) * dim + j].v;
          row[q].v = sum + (c == j ? 1. : 0.);
        }
      }
      if (c >= dim)
        std::copy_n(values, Cell::size, program.input(first_slip + c - dim));
    }
    return is_admissible<dim>(program, Cell::size);
  }

  template <int dim, int n_slips>
  KINKBAND_VECTORISED void
  QuadraticKernels<dim, n_slips>::integrate_gradient(const Program &program,
                                                     Lanes *nodal) const
  {
    const auto stress = [&](const unsigned int i) KINKBAND_INLINE {
      return program.output(EnergyDensity::first_gradient_output + i);
    };
    for (unsigned int c = 0; c < dim + n_slips; ++c) {
      Lanes values[Cell::size];
      Lanes fluxes[dim][Cell::size];
      for (unsigned int q = 0; q < Cell::size; ++q) {
        values[q].v =
            c < dim ? Lanes::Values{} : JxW[q].v * stress(first_slip + c - dim)[q].v;
        for (unsigned int k = 0; k < dim; ++k) {
          Lanes::Values sum = {};
          for (unsigned int j = 0; j < dim; ++j)
            sum += inverses[(q * dim + k) * dim + j].v * stress(c * dim + j)[q].v;
          fluxes[k][q].v = JxW[q].v * sum;
        }
      }
      Cell::add_divergence(fluxes, values);
      Cell::test(values);
      for (unsigned int a = 0; a < Cell::size; ++a)
        nodal[index_of(a, c)].v = values[a].v;
    }
  }

  template struct QuadraticKernels<2, 1>;
  template struct QuadraticKernels<3, 1>;
  template struct QuadraticKernels<3, 3>;
} // namespace kinkband
