#pragma once

#include <kinkband/material/energy_density.h>
#include <kinkband/space/sum_factorisation.h>

namespace kinkband
{
  /// Two of ψ's arguments. See slip_argument().
  struct ArgumentPair
  {
    unsigned int first;
    unsigned int second;
  };

  /// The upper triangle of ψ's second derivatives, those by F alone first. ψ does not
  /// couple the gradient of one component of the slip to anything else.
  template <unsigned int dim, unsigned int n_slips>
  constexpr auto coupled_arguments()
  {
    constexpr unsigned int n = dim * dim + n_slips;
    std::array<ArgumentPair, (n * (n + 1) + n_slips * dim * (dim + 1)) / 2> pairs{};
    const auto argument = [](const unsigned int i) {
      return i < dim * dim ? i : i + n_slips * dim;
    };
    unsigned int count = 0;
    for (unsigned int j = 0; j < n; ++j)
      for (unsigned int i = 0; i <= j; ++i)
        pairs[count++] = {argument(i), argument(j)};
    for (unsigned int j = dim * dim; j < slip_argument(dim, n_slips); ++j)
      for (unsigned int i = j - j % dim; i <= j; ++i)
        pairs[count++] = {i, j};
    return pairs;
  }

  /// Works with the tangents of a batch of Q2 cells: ψ's second derivatives at their
  /// points, times JxW, for gradients in the cells' own coordinates.
  ///
  /// `nodes` has those of Space::nodes_of() for each lane in turn, but in lexicographic
  /// order.
  template <int dim, int n_slips>
  struct TangentKernels
  {
    using Cell = SumFactorisation<dim>;
    static constexpr auto pairs = coupled_arguments<dim, n_slips>();
    static constexpr std::size_t n_tangents = pairs.size() * Cell::size;
    static constexpr unsigned int node_size = n_slips > 1 ? 3 : dim + 1;

    const unsigned int *nodes;

    /// See QuadraticKernels for the shapes.
    static void pull_back(const Program &program,
                          const Lanes *JxW,
                          const Lanes *inverses,
                          Lanes *tangents);

    static void shorten(const Lanes *tangents, unsigned int first_lane, ShortLanes *copy);

    /// With Lanes and doubles, or with ShortLanes and floats.
    template <typename Stored, typename Number>
    void add_product(const Stored *tangents,
                     bool sticks,
                     const Number *x,
                     Number *result) const;

    /// Adds to the diagonal, and to CellwiseHessian::couplings() unless that is null.
    void add_diagonal(const Lanes *tangents, double *diagonal, double *couplings) const;

    /// The cells' matrices, in the order that MatrixScatter::add_cell() expects.
    static void
    integrate(const Lanes *tangents, const unsigned int *order, Lanes *blocks);

    /// The same for the vertices' linear functions times `shares`.
    void project(const Lanes *tangents,
                 bool sticks,
                 const double *shares,
                 Lanes *blocks) const;

  private:
    static constexpr unsigned int n_components = dim + n_slips;
    static constexpr unsigned int n_inputs = n_arguments(dim, n_slips);
    static constexpr unsigned int first_slip = slip_argument(dim, n_slips);
    static constexpr unsigned int n_cell_nodes = (n_slips > 1 ? 2 : 1) * Cell::size;
    static constexpr unsigned int n_elastic = dim * dim * (dim * dim + 1) / 2;

    /// The elastic ones of all points come first, so that sticking cells read no others.
    static constexpr unsigned int place_of(const unsigned int pair, const unsigned int q)
    {
      return pair < n_elastic
                 ? q * n_elastic + pair
                 : (Cell::size - 1) * n_elastic + q * (pairs.size() - n_elastic) + pair;
    }

    /// Of an argument. The axis `dim` stands for no derivative.
    static constexpr unsigned int component_of(const unsigned int i)
    {
      return i < first_slip ? i / dim : dim + i - first_slip;
    }
    static constexpr unsigned int axis_of(const unsigned int i)
    {
      return i < first_slip ? i % dim : dim;
    }

    /// Where the blocks have component c of one node and d of another that is no lower.
    static constexpr unsigned int place_in_blocks(const unsigned int row,
                                                  const unsigned int c,
                                                  const unsigned int column,
                                                  const unsigned int d)
    {
      return ((column * (column + 1) / 2 + row) * node_size + entry_of(c)) * node_size +
             entry_of(d);
    }

    /// Which of a cell's sets of nodes has a component, and where in the node.
    static constexpr unsigned int set_of(const unsigned int c) { return c / node_size; }
    static constexpr unsigned int entry_of(const unsigned int c) { return c % node_size; }

    [[gnu::always_inline]] std::size_t
    node_of(const unsigned int lane, const unsigned int c, const unsigned int a) const
    {
      return nodes[lane * n_cell_nodes + set_of(c) * Cell::size + a];
    }

    // The rest work on the first n components.

    /// One of 3 · Cell::size pieces of the next batch's tangents.
    template <unsigned int n, typename Stored>
    static void prefetch_next(const Stored *tangents, unsigned int piece);

    template <unsigned int n, typename Values, typename Number>
    void gather(const Number *x, unsigned int a, Values (*nodal)[Cell::size]) const;

    template <unsigned int n, typename Stored, typename Values>
    static void multiply(const Stored *tangents, Values (*nodal)[Cell::size]);

    template <unsigned int n, typename Stored, typename Number>
    void add_product(const Stored *tangents, const Number *x, Number *result) const;
  };
} // namespace kinkband
