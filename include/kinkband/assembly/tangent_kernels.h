#pragma once

#include <kinkband/material/energy_density.h>
#include <kinkband/space/sum_factorisation.h>

namespace kinkband
{
  /// Names one second derivative of ψ by the indices of two of its arguments, with first
  /// ≤ second. slip_argument() describes the order of the arguments.
  struct ArgumentPair
  {
    unsigned int first;
    unsigned int second;
  };

  /// Lists the second derivatives of ψ that can be nonzero, in the upper triangle only.
  /// The pairs within F come first, then the pairs of γ with F or γ, and last the pairs
  /// within each ∇γ_k. ψ couples ∇γ_k to nothing but itself.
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

  /// The cell operations of CellwiseHessian, on one batch of Q2 cells.
  ///
  /// They work with the batch's *tangents*: the second derivatives of ψ that `pairs`
  /// lists, at each quadrature point, times JxW. The tangents refer to gradients by the
  /// cell coordinates η of SumFactorisation, so that applying them needs no geometry.
  ///
  /// The *components* are the dim displacements, followed by the n_slips slips. Arrays
  /// such as `x` and `result` hold the unknowns of all local nodes, ghosts included.
  template <int dim, int n_slips>
  struct TangentKernels
  {
    using Cell = SumFactorisation<dim>;
    static constexpr auto pairs = coupled_arguments<dim, n_slips>();

    /// The length of the array of tangents of one batch.
    static constexpr std::size_t n_tangents = pairs.size() * Cell::size;
    static constexpr unsigned int node_size = n_slips > 1 ? 3 : dim + 1;

    /// The local nodes of the batch's cells, lane after lane. Each cell lists its
    /// displacement nodes in lexicographic order, and then likewise its slip nodes if
    /// these are separate.
    const unsigned int *nodes;

    /// Computes the tangents from the outputs of a program of Order::hessian, by the
    /// chain rule from x to η. `JxW` and `inverses` are as in QuadraticKernels.
    static void pull_back(const Program &program,
                          const Lanes *JxW,
                          const Lanes *inverses,
                          Lanes *tangents);

    /// Rounds the tangents to 16 bits, and stores them in the four lanes of `copy` that
    /// start at `first_lane`, which is 0 or 4.
    static void shorten(const Lanes *tangents, unsigned int first_lane, ShortLanes *copy);

    /// Adds the product of the cells' matrices with x to `result`. `Stored` and `Number`
    /// are either Lanes and double, for four cells, or ShortLanes and float, for eight.
    ///
    /// `sticks` says that all slip of these cells is fixed. The slip's rows and columns
    /// are then skipped.
    template <typename Stored, typename Number>
    void add_product(const Stored *tangents,
                     bool sticks,
                     const Number *x,
                     Number *result) const;

    /// Adds the diagonal entries of the cells' matrices to `diagonal`. Unless `couplings`
    /// is null, it also adds the entries that CellwiseHessian::couplings() describes.
    void add_diagonal(const Lanes *tangents, double *diagonal, double *couplings) const;

    /// Sets `blocks` to the cells' matrices, in the layout of MatrixScatter::add_cells().
    /// `order` is Space::lexicographic_nodes().
    static void
    integrate(const Lanes *tangents, const unsigned int *order, Lanes *blocks);

    /// Sets `blocks` to the cells' Galerkin matrices for Q1, in the layout of
    /// MatrixScatter::add_cells(). Each Q1 shape function is interpolated at the Q2
    /// nodes, and multiplied there by `shares`, which is 0 for a fixed unknown and 1 for
    /// a free one.
    void project(const Lanes *tangents,
                 bool sticks,
                 const double *shares,
                 Lanes *blocks) const;

  private:
    static constexpr unsigned int n_components = dim + n_slips;
    static constexpr unsigned int n_inputs = n_arguments(dim, n_slips);
    static constexpr unsigned int first_slip = slip_argument(dim, n_slips);
    static constexpr unsigned int n_cell_nodes = (n_slips > 1 ? 2 : 1) * Cell::size;
    /// The number of pairs within F, which come first in `pairs`.
    static constexpr unsigned int n_elastic = dim * dim * (dim * dim + 1) / 2;

    /// The index in `tangents` of a pair at the quadrature point q. The pairs within F of
    /// all points are stored first, so that a batch that sticks reads only the start of
    /// the array.
    static constexpr unsigned int place_of(const unsigned int pair, const unsigned int q)
    {
      return pair < n_elastic
                 ? q * n_elastic + pair
                 : (Cell::size - 1) * n_elastic + q * (pairs.size() - n_elastic) + pair;
    }

    /// The component whose derivative or value is ψ's argument i.
    static constexpr unsigned int component_of(const unsigned int i)
    {
      return i < first_slip ? i / dim : dim + i - first_slip;
    }

    /// The axis along which argument i is a derivative, or `dim` if it is the value of a
    /// slip.
    static constexpr unsigned int axis_of(const unsigned int i)
    {
      return i < first_slip ? i % dim : dim;
    }

    /// The index in `blocks` of the entry that couples component c of the cell's node
    /// `row` with component d of its node `column`. It requires row ≤ column.
    static constexpr unsigned int place_in_blocks(const unsigned int row,
                                                  const unsigned int c,
                                                  const unsigned int column,
                                                  const unsigned int d)
    {
      return ((column * (column + 1) / 2 + row) * node_size + entry_of(c)) * node_size +
             entry_of(d);
    }

    /// Component c is entry entry_of(c) of a node in the set set_of(c). Set 0 holds the
    /// cell's displacement nodes, and set 1 its slip nodes if these are separate.
    static constexpr unsigned int set_of(const unsigned int c) { return c / node_size; }
    static constexpr unsigned int entry_of(const unsigned int c) { return c % node_size; }

    /// The local node that carries component c at the a-th lexicographic position of the
    /// cell in a lane.
    [[gnu::always_inline]] std::size_t
    node_of(const unsigned int lane, const unsigned int c, const unsigned int a) const
    {
      return nodes[lane * n_cell_nodes + set_of(c) * Cell::size + a];
    }

    // The following functions work on the first n components: on `dim` if the batch
    // sticks, and otherwise on all.

    /// Prefetches one piece of the next batch's tangents, which follow those of this
    /// batch in memory. `piece` runs from 0 to 3 · Cell::size − 1.
    template <unsigned int n, typename Stored>
    static void prefetch_next(const Stored *tangents, unsigned int piece);

    /// Copies the unknowns of each lane's a-th node from x to nodal[component][a].
    template <unsigned int n, typename Values, typename Number>
    void gather(const Number *x, unsigned int a, Values (*nodal)[Cell::size]) const;

    /// Replaces the nodal values by their product with the cells' matrices.
    template <unsigned int n, typename Stored, typename Values>
    static void multiply(const Stored *tangents, Values (*nodal)[Cell::size]);

    template <unsigned int n, typename Stored, typename Number>
    void add_product(const Stored *tangents, const Number *x, Number *result) const;
  };
} // namespace kinkband
