#include <kinkband/discretization/cell_kernels.h>
#include <kinkband/material/small_tensor.h>

namespace kinkband
{
  namespace
  {
    /// Rows of outputs, looked up once for all points.
    template <unsigned int n>
    std::array<const Lanes *, n> outputs_from(const Program &program,
                                              const unsigned int first)
    {
      std::array<const Lanes *, n> rows{};
      for (unsigned int i = 0; i < n; ++i)
        rows[i] = program.output(first + i);
      return rows;
    }
  } // namespace

  template <int dim>
  bool CellKernels<dim>::interpolate(const Lanes *nodal, Program &program) const
  {
    const unsigned int n_nodes = space.nodes_per_cell;
    bool admissible = true;
    for (unsigned int q = 0; q < space.points_per_cell; ++q) {
      Lanes arguments[n_arguments(dim)] = {};
      for (unsigned int a = 0; a < n_nodes; ++a) {
        const Lanes *gradient = gradients + (q * n_nodes + a) * dim;
        const Lanes *x = nodal + a * n_components;
        for (unsigned int c = 0; c < n_components; ++c)
          for (unsigned int j = 0; j < dim; ++j)
            arguments[c * dim + j].v += x[c].v * gradient[j].v;
        arguments[slip_argument(dim)].v += x[dim].v * space.values[q * n_nodes + a];
      }
      for (unsigned int j = 0; j < dim; ++j)
        arguments[j * dim + j].v += 1;
      for (unsigned int i = 0; i < n_arguments(dim); ++i)
        program.input(i)[q].v = arguments[i].v;

      for (unsigned int l = 0; l < Lanes::width; ++l) {
        SmallMatrix<dim, double> F;
        for (unsigned int i = 0; i < dim; ++i)
          for (unsigned int j = 0; j < dim; ++j)
            F[i][j] = arguments[i * dim + j].v[l];
        admissible &= determinant(F) > 0;
      }
    }
    return admissible;
  }

  template <int dim>
  void CellKernels<dim>::integrate_gradient(const Program &program, Lanes *nodal) const
  {
    const unsigned int n_nodes = space.nodes_per_cell;
    const auto stress =
        outputs_from<n_arguments(dim)>(program, EnergyDensity::first_gradient_output);
    for (unsigned int a = 0; a < n_nodes; ++a) {
      Lanes sum[n_components] = {};
      for (unsigned int q = 0; q < space.points_per_cell; ++q) {
        for (unsigned int j = 0; j < dim; ++j) {
          const Lanes::Values weight =
              JxW[q].v * gradients[(q * n_nodes + a) * dim + j].v;
          for (unsigned int c = 0; c < n_components; ++c)
            sum[c].v += stress[c * dim + j][q].v * weight;
        }
        sum[dim].v +=
            stress[slip_argument(dim)][q].v * JxW[q].v * space.values[q * n_nodes + a];
      }
      for (unsigned int c = 0; c < n_components; ++c)
        nodal[a * n_components + c].v = sum[c].v;
    }
  }

  template <int dim>
  void CellKernels<dim>::integrate_hessian(const Program &program, Lanes *blocks) const
  {
    constexpr unsigned int n = n_arguments(dim);
    constexpr unsigned int slip = slip_argument(dim);
    const unsigned int n_nodes = space.nodes_per_cell;
    const unsigned int n_points = space.points_per_cell;
    const double *values = space.values.data();
    const auto hessian =
        outputs_from<n * n>(program, EnergyDensity::output_after_gradient(dim));

    for (unsigned int b = 0; b < n_nodes; ++b) {
      // The change of ψ's gradient that each unknown of node b causes. There are no
      // more points than max_nodes.
      Lanes response[max_nodes][n][n_components];
      for (unsigned int q = 0; q < n_points; ++q) {
        Lanes weight[dim];
        for (unsigned int j = 0; j < dim; ++j)
          weight[j].v = JxW[q].v * gradients[(q * n_nodes + b) * dim + j].v;
        const Lanes::Values value_weight = JxW[q].v * values[q * n_nodes + b];

        for (unsigned int i = 0; i < n; ++i) {
          // Displacement and ∇γ are not coupled in ψ, so those products are left out.
          const bool is_slip_gradient = i >= dim * dim && i < slip;
          for (unsigned int c = 0; c < n_components; ++c) {
            Lanes::Values sum = {};
            if (is_slip_gradient == (c == dim))
              for (unsigned int j = 0; j < dim; ++j)
                sum += hessian[i * n + c * dim + j][q].v * weight[j].v;
            else if (c == dim)
              sum = hessian[i * n + slip][q].v * value_weight;
            response[q][i][c].v = sum;
          }
        }
      }

      for (unsigned int a = 0; a <= b; ++a)
        for (unsigned int row = 0; row < n_components; ++row, blocks += n_components) {
          Lanes sum[n_components] = {};
          for (unsigned int q = 0; q < n_points; ++q) {
            const Lanes *gradient = gradients + (q * n_nodes + a) * dim;
            for (unsigned int c = 0; c < n_components; ++c) {
              for (unsigned int j = 0; j < dim; ++j)
                sum[c].v += gradient[j].v * response[q][row * dim + j][c].v;
              if (row == dim)
                sum[c].v += values[q * n_nodes + a] * response[q][slip][c].v;
            }
          }
          for (unsigned int c = 0; c < n_components; ++c)
            blocks[c].v = sum[c].v;
        }
    }
  }

  template struct CellKernels<2>;
  template struct CellKernels<3>;
} // namespace kinkband
