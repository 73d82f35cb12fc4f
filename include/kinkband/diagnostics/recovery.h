#pragma once

#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// Turns quantities at the quadrature points, such as stresses, into a nodal field, by
  /// the L² projection with a lumped mass matrix. The node with the shape function N gets
  /// the value ∫ f N / ∫ N. The nodes are those of the slip, so the field may be
  /// discontinuous between plies.
  ///
  /// Call add() for each quadrature point of this rank, and then finish() once.
  ///
  /// With Q2, the projection is exact for a linear f. That would be lost if a hanging
  /// node passed its integrals on to its masters, which lie elsewhere. So hanging nodes
  /// collect nothing, and get their values from their constraints.
  class Recovery
  {
  public:
    /// `width` is the number of quantities that are projected together.
    Recovery(const Discretization &discretization, unsigned int width);

    /// Adds the `width` quantities at one quadrature point of one of Space::cells.
    void add(unsigned int cell, unsigned int point, const double *quantities);

    /// Returns the field, indexed by node · width + quantity, for all local nodes. The
    /// object cannot be used afterwards. Collective.
    NodalValues finish();

  private:
    const Discretization &discretization;
    unsigned int width;
    NodalValues sums;    ///< ∫ f N for each local node and quantity.
    NodalValues volumes; ///< ∫ N for each local node.
  };
} // namespace kinkband
