#include <kinkband/assembly/cell_kernels.h>

namespace kinkband
{
  namespace
  {
    /// Pointers to the n outputs of a program from `first` on, so that the loops over the
    /// quadrature points need not look them up.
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

  template <int dim, int law_dim, int n_slips>
  KINKBAND_VECTORISED bool
  CellKernels<dim, law_dim, n_slips>::interpolate(const Lanes *nodal,
                                                  Program &program) const
  {
    AssertDimension(space.node_size, node_size);
    const unsigned int n_nodes = space.nodes_per_cell;
    for (unsigned int q = 0; q < space.points_per_cell; ++q) {
      Lanes arguments[n_inputs] = {};
      for (unsigned int a = 0; a < n_nodes; ++a) {
        const Lanes *gradient = gradients + (q * n_nodes + a) * dim;
        for (unsigned int c = 0; c < n_components; ++c) {
          const Lanes::Values x = nodal[place_of(a, c).index()].v;
          for (unsigned int j = 0; j < dim; ++j)
            arguments[c * law_dim + j].v += x * gradient[j].v;
          if (c >= law_dim)
            arguments[first_slip + c - law_dim].v += x * space.values[q * n_nodes + a];
        }
      }
      for (unsigned int j = 0; j < law_dim; ++j) {
        arguments[j * law_dim + j].v += 1;
        if constexpr (is_section)
          arguments[dim * law_dim + j].v += nodal[place_of_strain(j).index()].v;
      }
      for (unsigned int i = 0; i < n_inputs; ++i)
        program.input(i)[q].v = arguments[i].v;
    }
    return is_admissible<law_dim>(program, space.points_per_cell);
  }

  template <int dim, int law_dim, int n_slips>
  KINKBAND_VECTORISED void
  CellKernels<dim, law_dim, n_slips>::integrate_gradient(const Program &program,
                                                         Lanes *nodal) const
  {
    const unsigned int n_nodes = space.nodes_per_cell;
    const auto stress =
        outputs_from<n_inputs>(program, EnergyDensity::first_gradient_output);
    for (unsigned int a = 0; a < n_nodes; ++a) {
      Lanes sum[n_components] = {};
      for (unsigned int q = 0; q < space.points_per_cell; ++q) {
        for (unsigned int j = 0; j < dim; ++j) {
          const Lanes::Values weight =
              JxW[q].v * gradients[(q * n_nodes + a) * dim + j].v;
          for (unsigned int c = 0; c < n_components; ++c)
            sum[c].v += stress[c * law_dim + j][q].v * weight;
        }
        for (unsigned int k = 0; k < n_slips; ++k)
          sum[law_dim + k].v +=
              stress[first_slip + k][q].v * JxW[q].v * space.values[q * n_nodes + a];
      }
      for (unsigned int c = 0; c < n_components; ++c)
        nodal[place_of(a, c).index()].v = sum[c].v;
    }

    for (unsigned int j = 0; j < law_dim && is_section; ++j) {
      Lanes &sum = nodal[place_of_strain(j).index()] = Lanes{};
      for (unsigned int q = 0; q < space.points_per_cell; ++q)
        sum.v += stress[dim * law_dim + j][q].v * JxW[q].v;
    }
  }

  template <int dim, int law_dim, int n_slips>
  [[gnu::always_inline]] inline Lanes &
  CellKernels<dim, law_dim, n_slips>::entry_of(Lanes *blocks, Place row, Place column)
  {
    if (n_slips > 1 && row.node > column.node)
      std::swap(row, column);
    const unsigned int block = column.node * (column.node + 1) / 2 + row.node;
    return blocks[(block * node_size + row.entry) * node_size + column.entry];
  }

  template <int dim, int law_dim, int n_slips>
  template <typename Store>
  [[gnu::always_inline]] inline void CellKernels<dim, law_dim, n_slips>::contract(
      const unsigned int a, const Response *responses, const Store &store) const
  {
    const unsigned int n_nodes = space.nodes_per_cell;
    // Several rows are summed at once if all their sums fit into the SIMD registers. The
    // sums are independent, so the processor need not wait for one to start the next.
    constexpr unsigned int n_rows = n_components * n_components <= 9 ? law_dim : 1;
    for (unsigned int first = 0; first < law_dim; first += n_rows) {
      Lanes sum[n_rows][n_components] = {};
      for (unsigned int q = 0; q < space.points_per_cell; ++q)
        for (unsigned int row = 0; row < n_rows; ++row)
          for (unsigned int c = 0; c < n_components; ++c)
            for (unsigned int j = 0; j < dim; ++j)
              sum[row][c].v += gradients[(q * n_nodes + a) * dim + j].v *
                               responses[q].stress[first + row][j][c].v;
      for (unsigned int row = 0; row < n_rows; ++row)
        for (unsigned int c = 0; c < n_components; ++c)
          store(first + row, c, sum[row][c]);
    }

    for (unsigned int k = 0; k < n_slips; ++k) {
      Lanes sum[n_components] = {};
      Lanes flux = {};
      for (unsigned int q = 0; q < space.points_per_cell; ++q) {
        for (unsigned int c = 0; c < n_components; ++c)
          sum[c].v += space.values[q * n_nodes + a] * responses[q].shear[k][c].v;
        for (unsigned int j = 0; j < dim; ++j)
          flux.v += gradients[(q * n_nodes + a) * dim + j].v * responses[q].flux[k][j].v;
      }
      sum[law_dim + k].v += flux.v;
      for (unsigned int c = 0; c < n_components; ++c)
        store(law_dim + k, c, sum[c]);
    }
  }

  template <int dim, int law_dim, int n_slips>
  KINKBAND_VECTORISED void
  CellKernels<dim, law_dim, n_slips>::integrate_hessian(const Program &program,
                                                        Lanes *blocks) const
  {
    Assert(space.points_per_cell <= max_points, dealii::ExcInternalError());
    const unsigned int n_nodes = space.nodes_per_cell;
    const auto hessian = outputs_from<n_inputs * n_inputs>(
        program, EnergyDensity::output_after_gradient(law_dim, n_slips));

    for (unsigned int b = 0; b < n_nodes; ++b) {
      Response responses[max_points];
      for (unsigned int q = 0; q < space.points_per_cell; ++q) {
        Lanes weight[dim];
        for (unsigned int j = 0; j < dim; ++j)
          weight[j].v = JxW[q].v * gradients[(q * n_nodes + b) * dim + j].v;
        const Lanes::Values value_weight = JxW[q].v * space.values[q * n_nodes + b];

        // The change of ∂ψ/∂(argument i) that the gradient of shape function b causes in
        // component c.
        const auto through_gradient = [&](const unsigned int i, const unsigned int c,
                                          Lanes &sum) KINKBAND_INLINE {
          Lanes::Values total = {};
          for (unsigned int j = 0; j < dim; ++j)
            total += hessian[i * n_inputs + c * law_dim + j][q].v * weight[j].v;
          sum.v = total;
        };
        // The changes of ∂ψ/∂(argument i) by all components of shape function b. A
        // displacement acts through its gradient, and a slip through its value.
        const auto respond = [&](const unsigned int i, Lanes *changes) KINKBAND_INLINE {
          for (unsigned int c = 0; c < law_dim; ++c)
            through_gradient(i, c, changes[c]);
          for (unsigned int k = 0; k < n_slips; ++k)
            changes[law_dim + k].v =
                hessian[i * n_inputs + first_slip + k][q].v * value_weight;
        };
        for (unsigned int row = 0; row < law_dim; ++row)
          for (unsigned int j = 0; j < dim; ++j)
            respond(row * law_dim + j, responses[q].stress[row][j]);
        for (unsigned int k = 0; k < n_slips; ++k) {
          respond(first_slip + k, responses[q].shear[k]);
          for (unsigned int j = 0; j < dim; ++j)
            through_gradient((law_dim + k) * law_dim + j, law_dim + k,
                             responses[q].flux[k][j]);
        }
      }

      for (unsigned int a = 0; a <= b; ++a)
        contract(a, responses,
                 [&](const auto row, const auto column, const Lanes &value) {
                   entry_of(blocks, place_of(a, row), place_of(b, column)).v = value.v;
                 });
    }
    if constexpr (is_section)
      integrate_strain_hessian(hessian.data(), blocks);
  }

  template <int dim, int law_dim, int n_slips>
  [[gnu::always_inline]] inline void
  CellKernels<dim, law_dim, n_slips>::integrate_strain_hessian(
      const Lanes *const *hessian, Lanes *blocks) const
  {
    Response responses[max_points] = {};
    for (unsigned int c = 0; c < law_dim; ++c) {
      const Lanes *const *column = hessian + (dim * law_dim + c) * n_inputs;
      for (unsigned int j = 0; j < law_dim; ++j) {
        Lanes &sum = entry_of(blocks, place_of_strain(j), place_of_strain(c)) = Lanes{};
        for (unsigned int q = 0; q < space.points_per_cell; ++q)
          sum.v += JxW[q].v * column[dim * law_dim + j][q].v;
      }
      for (unsigned int q = 0; q < space.points_per_cell; ++q) {
        for (unsigned int row = 0; row < law_dim; ++row)
          for (unsigned int j = 0; j < dim; ++j)
            responses[q].stress[row][j][c].v = JxW[q].v * column[row * law_dim + j][q].v;
        for (unsigned int k = 0; k < n_slips; ++k)
          responses[q].shear[k][c].v = JxW[q].v * column[first_slip + k][q].v;
      }
    }

    for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
      contract(a, responses, [&](const auto row, const auto column, const Lanes &value) {
        if (column < law_dim)
          entry_of(blocks, place_of(a, row), place_of_strain(column)) = value;
      });
  }

  template struct CellKernels<2, 2, 1>;
  template struct CellKernels<3, 3, 1>;
  template struct CellKernels<2, 3, 3>;
  template struct CellKernels<3, 3, 3>;
} // namespace kinkband
