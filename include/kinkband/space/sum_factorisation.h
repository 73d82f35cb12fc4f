#pragma once

#include <kinkband/base/lanes.h>

#include <array>

namespace kinkband
{
  /// Interpolates and integrates on a Q2 cell by sum factorisation, that is by applying
  /// the 1D operation along one axis after the other (Kronbichler and Kormann, Comput.
  /// Fluids 63, 2012). It does the work of deal.II's FEEvaluation, which has only a
  /// single SIMD lane in the builds that Linux distributions ship.
  ///
  /// A cell has 3^dim nodes and as many Gauss points, both in lexicographic order. So the
  /// functions work in place on arrays of `size` entries, for one scalar component.
  /// `Values` is Lanes or FloatLanes, with one cell in each lane.
  ///
  /// Derivatives are taken by the cell coordinates η. These are centred in the cell, and
  /// scaled so that the Gauss points lie at 0 and ±½, which simplifies differentiate().
  template <int dim>
  struct SumFactorisation
  {
    /// The number of nodes, and also of Gauss points.
    static constexpr unsigned int size = dim == 2 ? 9 : 27;
    static constexpr unsigned int n_vertices = 1U << dim;
    /// The difference between the indices of neighbouring nodes along each axis.
    static constexpr std::array<unsigned int, 3> strides{1, 3, 9};

    /// sqrt(3/5): the distance between neighbouring Gauss points, divided by the distance
    /// between neighbouring nodes.
    static constexpr double spacing = 0.77459666924148337704;

    /// The position of a node or a Gauss point along an axis: 0, 1 or 2.
    static constexpr int digit(const unsigned int node, const unsigned int axis)
    {
      return node / strides[axis] % 3;
    }

    /// The coordinate η of a node along an axis.
    static constexpr double coordinate(const unsigned int node, const unsigned int axis)
    {
      return (digit(node, axis) - 1) / (2 * spacing);
    }

    /// The node at a vertex of the cell. Both are numbered lexicographically.
    static constexpr unsigned int node_at(const unsigned int vertex)
    {
      return 2 * ((vertex & 1) + 3 * (vertex >> 1 & 1) + 9 * (vertex >> 2));
    }

    /// Whether the Q1 shape function of a vertex is nonzero at a node.
    static constexpr bool reaches(const unsigned int vertex, const unsigned int node)
    {
      for (unsigned int axis = 0; axis < dim; ++axis)
        if (digit(node, axis) == 2 - digit(node_at(vertex), axis))
          return false;
      return true;
    }

    /// Returns the table [node][point][k] of the shape functions N at the Gauss points.
    /// It holds ∂N/∂η_k for k < dim, and N itself for k = dim.
    static constexpr auto tabulate()
    {
      std::array<std::array<std::array<double, dim + 1>, size>, size> table{};
      for (unsigned int node = 0; node < size; ++node)
        for (unsigned int q = 0; q < size; ++q)
          for (unsigned int k = 0; k <= dim; ++k) {
            double &entry = table[node][q][k] = 1;
            for (unsigned int axis = 0; axis < dim; ++axis)
              entry *= shapes[axis == k ? 1 : 0][digit(node, axis)][digit(q, axis)];
          }
      return table;
    }

    /// Replaces the values of a function at the nodes by its values at the Gauss points.
    template <typename Values>
    [[gnu::always_inline]] static void interpolate(Values *f)
    {
      using Number = typename Values::Number;
      for_lines([&](auto, const auto a, const auto b, const auto c) KINKBAND_INLINE {
        const auto mean = Number(0.4) * f[b].v + Number(0.3) * (f[a].v + f[c].v);
        const auto rise = f[c].v - f[a].v;
        f[a].v = mean - Number(spacing / 2) * rise;
        f[c].v = mean + Number(spacing / 2) * rise;
      });
    }

    /// Replaces the values f_q at the Gauss points by Σ_q f_q N_a(q) for each node a.
    /// This is the transpose of interpolate(). The caller includes the quadrature weights
    /// in f.
    template <typename Values>
    [[gnu::always_inline]] static void test(Values *f)
    {
      using Number = typename Values::Number;
      for_lines([&](auto, const auto a, const auto b, const auto c) KINKBAND_INLINE {
        const auto sum = f[a].v + f[c].v;
        const auto rise = Number(spacing / 2) * (f[c].v - f[a].v);
        f[a].v = Number(0.3) * sum - rise;
        f[b].v += Number(0.4) * sum;
        f[c].v = Number(0.3) * sum + rise;
      });
    }

    /// Computes gradient[k][q] = ∂f/∂η_k at each Gauss point q, from the values of f at
    /// the Gauss points.
    template <typename Values>
    [[gnu::always_inline]] static void differentiate(const Values *f,
                                                     Values (*gradient)[size])
    {
      for_lines([&](auto axis, const auto a, const auto b, const auto c) KINKBAND_INLINE {
        const auto slope = f[c].v - f[a].v;
        const auto bend = f[a].v + f[c].v - 2 * f[b].v;
        gradient[axis][a].v = slope - 2 * bend;
        gradient[axis][b].v = slope;
        gradient[axis][c].v = slope + 2 * bend;
      });
    }

    /// Applies the transpose of differentiate() to flux[k][q], and adds the result to f.
    /// A following test() then adds Σ_q flux(q) · ∂N_a/∂η(q) to each node a, which is the
    /// weak form of a divergence.
    template <typename Values>
    [[gnu::always_inline]] static void add_divergence(Values (*flux)[size], Values *f)
    {
      for_lines([&](auto axis, const auto a, const auto b, const auto c) KINKBAND_INLINE {
        const auto sum = flux[axis][a].v + flux[axis][b].v + flux[axis][c].v;
        const auto rise = flux[axis][c].v - flux[axis][a].v;
        f[a].v += 2 * rise - sum;
        f[b].v -= 4 * rise;
        f[c].v += 2 * rise + sum;
      });
    }

    /// Replaces the values f_q at the Gauss points by Σ_q f_q ∂N_a/∂η_j ∂N_a/∂η_k for
    /// each node a, as the diagonal of a matrix needs. If j or k equals `dim`, then N_a
    /// itself takes the place of that derivative.
    template <typename Values>
    [[gnu::always_inline]] static void
    test_with_squares(Values *f, const unsigned int j, const unsigned int k)
    {
      for_lines([&](auto axis, const auto a, const auto b, const auto c) KINKBAND_INLINE {
        const Values old[3] = {f[a], f[b], f[c]};
        for (unsigned int node = 0; node < 3; ++node) {
          const double *first = shapes[axis == j ? 1 : 0][node];
          const double *second = shapes[axis == k ? 1 : 0][node];
          f[a + node * (b - a)].v = first[0] * second[0] * old[0].v +
                                    first[1] * second[1] * old[1].v +
                                    first[2] * second[2] * old[2].v;
        }
      });
    }

    /// Restricts from Q2 to Q1: each vertex receives the sum of all nodal values,
    /// weighted by its Q1 shape function at those nodes. This is the transpose of
    /// spread_from_vertices(). The entries of the other nodes are left without meaning.
    template <typename Values>
    [[gnu::always_inline]] static void gather_at_vertices(Values *f)
    {
      for_lines([&](auto, const auto a, const auto b, const auto c) KINKBAND_INLINE {
        f[a].v += f[b].v / 2;
        f[c].v += f[b].v / 2;
      });
    }

    /// Prolongs from Q1 to Q2: overwrites the other nodes with the multilinear
    /// interpolation of the values at the vertices.
    template <typename Values>
    [[gnu::always_inline]] static void spread_from_vertices(Values *f)
    {
      for_lines([&](auto, const auto a, const auto b, const auto c)
                    KINKBAND_INLINE { f[b].v = (f[a].v + f[c].v) / 2; });
    }

  private:
    /// The 1D shape functions (shapes[0]) and their derivatives by η (shapes[1]), each as
    /// [node][Gauss point].
    static constexpr double shapes[2][3][3] = {
        {{0.3 + spacing / 2, 0, 0.3 - spacing / 2},
         {0.4, 1, 0.4},
         {0.3 - spacing / 2, 0, 0.3 + spacing / 2}},
        {{-spacing - 1.2, -spacing, 1.2 - spacing},
         {2.4, 0, -2.4},
         {spacing - 1.2, spacing, spacing + 1.2}}};

    /// Calls visit(axis, a, b, c) with the indices of each line of three nodes. All lines
    /// along axis 0 come first, then those along axis 1, and so on.
    template <typename Visit>
    [[gnu::always_inline]] static void for_lines(const Visit &visit)
    {
#pragma GCC unroll 3
      for (unsigned int axis = 0; axis < dim; ++axis)
#pragma GCC unroll 9
        for (unsigned int line = 0; line < size / 3; ++line) {
          const unsigned int stride = strides[axis];
          const unsigned int a = line / stride * 3 * stride + line % stride;
          visit(axis, a, a + stride, a + 2 * stride);
        }
    }
  };
} // namespace kinkband
