#pragma once

#include <kinkband/space/triangulation.h>

#include <deal.II/dofs/dof_handler.h>

namespace kinkband
{
  /// Builds the continuous Space of a DoFHandler, with its curved cells, periodic seam
  /// and probes. The element must be an FESystem of copies of one scalar element.
  /// Collective.
  template <int dim>
  Space tabulate_space(const NamedTriangulation<dim> &mesh,
                       const dealii::DoFHandler<dim> &dof_handler,
                       const Parameters &parameters);

  /// Like tabulate_space(), but builds only the nodes, cells and constraints, which is
  /// all that a CoarseSpace needs. The nodes lie where they would on straight cells.
  template <int dim>
  Space tabulate_nodes(const NamedTriangulation<dim> &mesh,
                       const dealii::DoFHandler<dim> &dof_handler,
                       const Parameters &parameters);
} // namespace kinkband
