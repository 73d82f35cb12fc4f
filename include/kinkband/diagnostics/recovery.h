#pragma once

#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// Turns quantities at the quadrature points into a field on the nodes of the slip, by
  /// the
  /// lumped L² projection.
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
  };
} // namespace kinkband
