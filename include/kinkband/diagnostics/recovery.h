#pragma once

#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// Turns quantities at the quadrature points into a field on the nodes of the slip, by
  /// the lumped L² projection: a node gets ∫ f N / ∫ N over its cells.
  ///
  /// With Q2 that is exact for a linear f. It would not be if a hanging node passed its
  /// integrals on to masters that lie elsewhere, so those are left out.
  class Recovery
  {
  public:
    Recovery(const Discretization &discretization, unsigned int width);

    void add(unsigned int cell, unsigned int point, const double *quantities);

    /// Collective. Gives `width` numbers for each local node.
    NodalValues finish();

  private:
    const Discretization &discretization;
    unsigned int width;
    NodalValues sums;
    NodalValues volumes;
  };
} // namespace kinkband
