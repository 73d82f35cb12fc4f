#pragma once

#include <kinkband/space/space.h>

#include <deal.II/fe/fe.h>

namespace kinkband
{
  /// Finds the cell of each point, on the ranks that have one. Collective.
  template <int dim>
  std::vector<Space::Probe> locate_probes(const Space &space,
                                          const dealii::FiniteElement<dim> &element,
                                          const std::vector<Triple> &points,
                                          bool is_curved);
} // namespace kinkband
