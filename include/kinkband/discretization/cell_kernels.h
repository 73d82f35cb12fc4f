#pragma once

#include <kinkband/discretization/space.h>
#include <kinkband/material/energy_density.h>

namespace kinkband
{
  /// The steps between nodal values and the energy density, for a batch of cells.
  /// Nodal arrays are indexed [node][component].
  template <int dim>
  struct CellKernels
  {
    static constexpr unsigned int n_components = dim + 1;
    static constexpr unsigned int max_nodes = dim == 2 ? 9 : 27;

    const Space &space;
    const Lanes *JxW;
    const Lanes *gradients; ///< [point][node][axis]

    /// Writes F, ∇γ and γ to the program's inputs. False where det F ≤ 0.
    KINKBAND_VECTORISED bool interpolate(const Lanes *nodal, Program &program) const;

    KINKBAND_VECTORISED void integrate_gradient(const Program &program,
                                                Lanes *nodal) const;

    /// In the order that MatrixScatter::add_cell() expects.
    KINKBAND_VECTORISED void integrate_hessian(const Program &program,
                                               Lanes *blocks) const;
  };
} // namespace kinkband
