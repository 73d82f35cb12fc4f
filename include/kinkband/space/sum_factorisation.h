#pragma once

#include <kinkband/base/lanes.h>

#include <array>

namespace kinkband
{
  /// The steps between the nodes of a Q2 cell and its Gauss points, one axis at a time
  /// (Kronbichler and Kormann, Comput. Fluids 63, 2012). Both are in lexicographic order.
  /// In the cell's coordinates η, the Gauss points lie at 0 and ±½.
  ///
  /// `Values` are Lanes or FloatLanes. deal.II's FEEvaluation has a single lane in the
  /// distributions' builds.
  template <int dim>
  struct SumFactorisation
  {
    static constexpr unsigned int size = dim == 2 ? 9 : 27;
    static constexpr unsigned int n_vertices = 1U << dim;
    static constexpr std::array<unsigned int, 3> strides{1, 3, 9};

    /// The distance of the Gauss points in units of that of the nodes.
    static constexpr double spacing = 0.77459666924148337704;

    /// Its place along an axis: 0, 1 or 2.
    static constexpr int digit(const unsigned int node, const unsigned int axis)
    {
      return node / strides[axis] % 3;
    }

    static constexpr double coordinate(const unsigned int node, const unsigned int axis)
    {
      return (digit(node, axis) - 1) / (2 * spacing);
    }

    static constexpr unsigned int node_at(const unsigned int vertex)
    {
      return 2 * ((vertex & 1) + 3 * (vertex >> 1 & 1) + 9 * (vertex >> 2));
    }

    /// Whether the linear function of a vertex is not zero at a node.
    static constexpr bool reaches(const unsigned int vertex, const unsigned int node)
    {
      for (unsigned int axis = 0; axis < dim; ++axis)
        if (digit(node, axis) == 2 - digit(node_at(vertex), axis))
          return false;
      return true;
    }

    /// ∂N/∂η by node, point and axis. The axis `dim` has N itself.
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

    /// From the nodes to the points.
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

    /// The transpose of interpolate().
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

    /// The derivatives by η at the points, from the values there.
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

    /// Adds the transpose of differentiate().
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

    /// Σ f ∂N/∂η_j ∂N/∂η_k over the points, for each node's N. The axis `dim` stands for
    /// no derivative.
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

    /// Leaves at the vertices the sums over the nodes with their linear functions.
    template <typename Values>
    [[gnu::always_inline]] static void gather_at_vertices(Values *f)
    {
      for_lines([&](auto, const auto a, const auto b, const auto c) KINKBAND_INLINE {
        f[a].v += f[b].v / 2;
        f[c].v += f[b].v / 2;
      });
    }

    /// The transpose of that.
    template <typename Values>
    [[gnu::always_inline]] static void spread_from_vertices(Values *f)
    {
      for_lines([&](auto, const auto a, const auto b, const auto c)
                    KINKBAND_INLINE { f[b].v = (f[a].v + f[c].v) / 2; });
    }

  private:
    /// The values and the slopes in one dimension, by node and point.
    static constexpr double shapes[2][3][3] = {
        {{0.3 + spacing / 2, 0, 0.3 - spacing / 2},
         {0.4, 1, 0.4},
         {0.3 - spacing / 2, 0, 0.3 + spacing / 2}},
        {{-spacing - 1.2, -spacing, 1.2 - spacing},
         {2.4, 0, -2.4},
         {spacing - 1.2, spacing, spacing + 1.2}}};

    /// Calls visit(axis, a, b, c) for all rows of three along one axis after the other.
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
