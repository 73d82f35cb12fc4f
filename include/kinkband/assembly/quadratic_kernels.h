#pragma once

#include <kinkband/material/energy_density.h>
#include <kinkband/space/space.h>
#include <kinkband/space/sum_factorisation.h>

namespace kinkband
{
  /// The inverse Jacobians ∂η_k/∂x_j of a batch of Q2 cells, as [point][k][j]. Here η are
  /// the cell coordinates of SumFactorisation. `gradients` holds the shape functions'
  /// gradients as [point][node][axis].
  std::vector<Lanes> inverse_jacobians(const Space &space,
                                       const std::vector<Lanes> &gradients);

  /// Does the work of CellKernels on a batch of Q2 cells, but by sum factorisation. The
  /// `nodal` arrays have the same layout as there. The Hessian is left to TangentKernels.
  template <int dim, int n_slips>
  struct QuadraticKernels
  {
    static constexpr unsigned int node_size = n_slips > 1 ? 3 : dim + 1;

    const unsigned int *order; ///< See Space::lexicographic_nodes().
    const Lanes *JxW;
    const Lanes *inverses; ///< See inverse_jacobians().

    /// See CellKernels::interpolate().
    bool interpolate(const Lanes *nodal, Program &program) const;

    /// See CellKernels::integrate_gradient().
    void integrate_gradient(const Program &program, Lanes *nodal) const;

  private:
    using Cell = SumFactorisation<dim>;
    static constexpr unsigned int first_slip = slip_argument(dim, n_slips);

    /// The index in a `nodal` array of component c at the a-th node in lexicographic
    /// order. The components are the displacements, followed by the slips.
    [[gnu::always_inline]] unsigned int index_of(const unsigned int a,
                                                 const unsigned int c) const
    {
      return (c / node_size * Cell::size + order[a]) * node_size + c % node_size;
    }
  };
} // namespace kinkband
