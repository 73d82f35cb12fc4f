#include <kinkband/assembly/tangent_kernels.h>

namespace kinkband
{
  template <int dim, int n_slips>
  KINKBAND_VECTORISED void TangentKernels<dim, n_slips>::pull_back(const Program &program,
                                                                   const Lanes *JxW,
                                                                   const Lanes *inverses,
                                                                   Lanes *tangents)
  {
    std::array<const Lanes *, n_inputs * n_inputs> hessian{};
    for (unsigned int i = 0; i < hessian.size(); ++i)
      hessian[i] = program.output(EnergyDensity::output_after_gradient(dim, n_slips) + i);

    for (unsigned int q = 0; q < Cell::size; ++q) {
      const Lanes *inverse = inverses + q * dim * dim;
      // Turns derivative(·), which is by ψ's arguments, into the derivative by argument i
      // with η in place of x. The value of a slip does not depend on the coordinates.
      const auto chain_rule = [&](const unsigned int i,
                                  const auto &derivative) KINKBAND_INLINE {
        if (i >= first_slip)
          return derivative(i);
        Lanes sum{};
        for (unsigned int j = 0; j < dim; ++j)
          sum.v += inverse[i % dim * dim + j].v * derivative(i - i % dim + j).v;
        return sum;
      };
#pragma GCC unroll 96
      for (unsigned int p = 0; p < pairs.size(); ++p)
        tangents[place_of(p, q)].v =
            JxW[q].v *
            chain_rule(pairs[p].first, [&](const auto i) KINKBAND_INLINE {
              return chain_rule(pairs[p].second, [&](const auto j) KINKBAND_INLINE {
                return hessian[i * n_inputs + j][q];
              });
            }).v;
    }
  }

  template <int dim, int n_slips>
  KINKBAND_VECTORISED void TangentKernels<dim, n_slips>::shorten(
      const Lanes *tangents, const unsigned int first_lane, ShortLanes *copy)
  {
    for (std::size_t i = 0; i < n_tangents; ++i)
      copy[i].set(first_lane, tangents[i]);
  }

  // The speed of a product is limited by reading the tangents from memory. So the next
  // batch's tangents are requested in small pieces during the three loops over the nodes
  // and points of this batch. A cache line has 64 bytes.
  template <int dim, int n_slips>
  template <unsigned int n, typename Stored>
  [[gnu::always_inline]] inline void
  TangentKernels<dim, n_slips>::prefetch_next(const Stored *tangents,
                                              const unsigned int piece)
  {
    constexpr unsigned int line = 64 / sizeof(Stored);
    constexpr unsigned int n_lines =
        ((n > dim ? pairs.size() : n_elastic) / 3 + line - 1) / line;
#pragma GCC unroll 16
    for (unsigned int i = 0; i < n_lines; ++i)
      __builtin_prefetch(tangents + n_tangents + (piece * n_lines + i) * line);
  }

  template <int dim, int n_slips>
  template <unsigned int n, typename Values, typename Number>
  [[gnu::always_inline]] inline void TangentKernels<dim, n_slips>::gather(
      const Number *x, const unsigned int a, Values (*nodal)[Cell::size]) const
  {
#pragma GCC unroll 8
    for (unsigned int l = 0; l < Values::width; ++l)
#pragma GCC unroll 6
      for (unsigned int c = 0; c < n; ++c)
        nodal[c][a].v[l] = x[node_of(l, c, a) * node_size + entry_of(c)];
  }

  template <int dim, int n_slips>
  template <unsigned int n, typename Stored, typename Values>
  [[gnu::always_inline]] inline void
  TangentKernels<dim, n_slips>::multiply(const Stored *tangents,
                                         Values (*nodal)[Cell::size])
  {
    Values gradients[n * dim][Cell::size];
    for (unsigned int c = 0; c < n; ++c) {
      Cell::interpolate(nodal[c]);
      Cell::differentiate(nodal[c], gradients + c * dim);
    }

    constexpr unsigned int n_used = n > dim ? n_inputs : dim * dim;
    for (unsigned int q = 0; q < Cell::size; ++q) {
      const auto argument = [&](const unsigned int i) KINKBAND_INLINE -> Values & {
        return i < first_slip ? gradients[i][q] : nodal[dim + i - first_slip][q];
      };
      prefetch_next<n>(tangents, Cell::size + q);
      Values stresses[n_used] = {};
#pragma GCC unroll 96
      for (unsigned int p = 0; p < (n > dim ? pairs.size() : n_elastic); ++p) {
        const auto [i, j] = pairs[p];
        const auto tangent = tangents[place_of(p, q)].unpacked().v;
        stresses[i].v += tangent * argument(j).v;
        if (i != j)
          stresses[j].v += tangent * argument(i).v;
      }
#pragma GCC unroll 21
      for (unsigned int i = 0; i < n_used; ++i)
        argument(i).v = stresses[i].v;
      for (unsigned int c = 0; c < dim; ++c)
        nodal[c][q].v = typename Values::Values{};
    }

    for (unsigned int c = 0; c < n; ++c) {
      Cell::add_divergence(gradients + c * dim, nodal[c]);
      Cell::test(nodal[c]);
    }
  }

  template <int dim, int n_slips>
  template <unsigned int n, typename Stored, typename Number>
  [[gnu::always_inline]] inline void TangentKernels<dim, n_slips>::add_product(
      const Stored *tangents, const Number *x, Number *result) const
  {
    using Values = std::decay_t<decltype(tangents->unpacked())>;
    Values nodal[n][Cell::size];
    for (unsigned int a = 0; a < Cell::size; ++a) {
      prefetch_next<n>(tangents, a);
      gather<n>(x, a, nodal);
    }
    multiply<n>(tangents, nodal);
    for (unsigned int a = 0; a < Cell::size; ++a) {
      prefetch_next<n>(tangents, 2 * Cell::size + a);
#pragma GCC unroll 8
      for (unsigned int l = 0; l < Values::width; ++l)
#pragma GCC unroll 6
        for (unsigned int c = 0; c < n; ++c)
          result[node_of(l, c, a) * node_size + entry_of(c)] += nodal[c][a].v[l];
    }
  }

  template <int dim, int n_slips>
  template <typename Stored, typename Number>
  KINKBAND_VECTORISED void TangentKernels<dim, n_slips>::add_product(
      const Stored *tangents, const bool sticks, const Number *x, Number *result) const
  {
    if (sticks)
      add_product<dim>(tangents, x, result);
    else
      add_product<n_components>(tangents, x, result);
  }

  template <int dim, int n_slips>
  KINKBAND_VECTORISED void TangentKernels<dim, n_slips>::add_diagonal(
      const Lanes *tangents, double *diagonal, double *couplings) const
  {
    // The couplings between a node's displacement and its own slip are skipped. They are
    // integrals of N ∇N times a tangent, which vanish inside the body where the tangent
    // is uniform.
    for (unsigned int d = 0; d < n_components; ++d)
      for (unsigned int c = couplings == nullptr ? d : d < dim ? 0 : dim; c <= d; ++c) {
        Lanes sum[Cell::size] = {};
        for (unsigned int p = 0; p < pairs.size(); ++p) {
          const auto [i, j] = pairs[p];
          if (component_of(i) != c || component_of(j) != d)
            continue;
          Lanes term[Cell::size];
          for (unsigned int q = 0; q < Cell::size; ++q)
            term[q].v = tangents[place_of(p, q)].v;
          Cell::test_with_squares(term, axis_of(i), axis_of(j));
          for (unsigned int a = 0; a < Cell::size; ++a)
            sum[a].v += (c == d && i != j ? 2 : 1) * term[a].v;
        }
        double *target =
            c == d ? diagonal + entry_of(c) : couplings + 3 - entry_of(c) - entry_of(d);
        for (unsigned int l = 0; l < Lanes::width; ++l)
          for (unsigned int a = 0; a < Cell::size; ++a)
            target[node_of(l, c, a) * node_size] += sum[a].v[l];
      }
  }

  template <int dim, int n_slips>
  KINKBAND_VECTORISED void TangentKernels<dim, n_slips>::integrate(
      const Lanes *tangents, const unsigned int *order, Lanes *blocks)
  {
    static constexpr auto shapes = Cell::tabulate();
    for (unsigned int d = 0; d < n_components; ++d)
      for (unsigned int c = 0; c <= d; ++c) {
        // The tangents between the components c and d, as [axis][axis][point]. The axis
        // `dim` stands for the value in place of a derivative.
        Lanes moduli[dim + 1][dim + 1][Cell::size] = {};
        for (unsigned int p = 0; p < pairs.size(); ++p)
          if (const auto [i, j] = pairs[p]; component_of(i) == c && component_of(j) == d)
            for (unsigned int q = 0; q < Cell::size; ++q) {
              moduli[axis_of(i)][axis_of(j)][q].v = tangents[place_of(p, q)].v;
              if (c == d)
                moduli[axis_of(j)][axis_of(i)][q].v = tangents[place_of(p, q)].v;
            }

        for (unsigned int b = 0; b < Cell::size; ++b) {
          Lanes responses[dim + 1][Cell::size];
          for (unsigned int q = 0; q < Cell::size; ++q)
#pragma GCC unroll 4
            for (unsigned int k = 0; k <= dim; ++k) {
              Lanes::Values sum = {};
#pragma GCC unroll 4
              for (unsigned int l = 0; l <= dim; ++l)
                sum += moduli[k][l][q].v * shapes[b][q][l];
              responses[k][q].v = sum;
            }
          Cell::add_divergence(responses, responses[dim]);
          Cell::test(responses[dim]);

          const unsigned int column = set_of(d) * Cell::size + order[b];
          for (unsigned int a = 0; a < Cell::size; ++a) {
            const unsigned int row = set_of(c) * Cell::size + order[a];
            if (row <= column)
              blocks[place_in_blocks(row, c, column, d)].v = responses[dim][a].v;
            if (row >= column && c != d)
              blocks[place_in_blocks(column, d, row, c)].v = responses[dim][a].v;
          }
        }
      }
  }

  template <int dim, int n_slips>
  KINKBAND_VECTORISED void TangentKernels<dim, n_slips>::project(const Lanes *tangents,
                                                                 const bool sticks,
                                                                 const double *shares,
                                                                 Lanes *blocks) const
  {
    Lanes share[n_components][Cell::size];
    for (unsigned int a = 0; a < Cell::size; ++a)
      gather<n_components>(shares, a, share);
    for (unsigned int c = 0; c < n_components; ++c)
      for (unsigned int v = 0; v < Cell::n_vertices; ++v) {
        // Compute one column of the coarse matrix: prolong the Q1 function of vertex v in
        // component c, multiply it by the cell's matrix, and restrict the result.
        Lanes nodal[n_components][Cell::size] = {};
        nodal[c][Cell::node_at(v)].v += 1;
        Cell::spread_from_vertices(nodal[c]);
        for (unsigned int a = 0; a < Cell::size; ++a)
          nodal[c][a].v *= share[c][a].v;
        if (!sticks)
          multiply<n_components>(tangents, nodal);
        else if (c < dim)
          multiply<dim>(tangents, nodal);

        const unsigned int column = set_of(c) * Cell::n_vertices + v;
        for (unsigned int d = 0; d < n_components; ++d) {
          for (unsigned int a = 0; a < Cell::size; ++a)
            nodal[d][a].v *= share[d][a].v;
          Cell::gather_at_vertices(nodal[d]);
          for (unsigned int w = 0; w < Cell::n_vertices; ++w)
            if (const unsigned int row = set_of(d) * Cell::n_vertices + w; row <= column)
              blocks[place_in_blocks(row, d, column, c)].v = nodal[d][Cell::node_at(w)].v;
        }
      }
  }

#define KINKBAND_INSTANTIATE(dim, n_slips)                                               \
  template struct TangentKernels<dim, n_slips>;                                          \
  template void TangentKernels<dim, n_slips>::add_product(                               \
      const Lanes *, bool, const double *, double *) const;                              \
  template void TangentKernels<dim, n_slips>::add_product(const ShortLanes *, bool,      \
                                                          const float *, float *) const;

  KINKBAND_INSTANTIATE(2, 1)
  KINKBAND_INSTANTIATE(3, 1)
  KINKBAND_INSTANTIATE(3, 3)
#undef KINKBAND_INSTANTIATE
} // namespace kinkband
