#pragma once

#include <kinkband/space/space.h>

#include <deal.II/fe/fe.h>

namespace kinkband
{
  /// Finds for each point a cell of this rank that contains it, and evaluates that cell's
  /// shape functions there. A point on the border between ranks is found on each of them.
  /// `element` is the scalar element.
  ///
  /// If `is_curved`, a point that no rank has found may also lie slightly outside a cell.
  /// Collective.
  template <int dim>
  std::vector<Space::Probe> locate_probes(const Space &space,
                                          const dealii::FiniteElement<dim> &element,
                                          const std::vector<Triple> &points,
                                          bool is_curved);
} // namespace kinkband
