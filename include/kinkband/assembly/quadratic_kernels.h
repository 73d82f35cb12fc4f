#pragma once

#include <kinkband/material/energy_density.h>
#include <kinkband/space/space.h>
#include <kinkband/space/sum_factorisation.h>

namespace kinkband
{
  /// ∂η_k/∂x_j as [point][k][j], from the gradients that CellKernels takes.
  std::vector<Lanes> inverse_jacobians(const Space &space,
                                       const std::vector<Lanes> &gradients);

  /// The steps of CellKernels for Q2, by sum factorisation. TangentKernels has the second
  /// derivatives.
  template <int dim, int n_slips>
  struct QuadraticKernels
  {
    static constexpr unsigned int node_size = n_slips > 1 ? 3 : dim + 1;

    const unsigned int *order; ///< See Space::lexicographic_nodes().
    const Lanes *JxW;
    const Lanes *inverses; ///< See inverse_jacobians().

    bool interpolate(const Lanes *nodal, Program &program) const;
    void integrate_gradient(const Program &program, Lanes *nodal) const;

  private:
    using Cell = SumFactorisation<dim>;
    static constexpr unsigned int first_slip = slip_argument(dim, n_slips);

    /// Of component c at the lexicographic node a.
    [[gnu::always_inline]] unsigned int index_of(const unsigned int a,
                                                 const unsigned int c) const
    {
      return (c / node_size * Cell::size + order[a]) * node_size + c % node_size;
    }
  };
} // namespace kinkband
