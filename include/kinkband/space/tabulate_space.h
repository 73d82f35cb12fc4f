#pragma once

#include <kinkband/space/triangulation.h>

#include <deal.II/dofs/dof_handler.h>

namespace kinkband
{
  /// Reads the tables of a Space off the degrees of freedom.
  template <int dim>
  Space tabulate_space(const NamedTriangulation<dim> &mesh,
                       const dealii::DoFHandler<dim> &dof_handler,
                       const Parameters &parameters);

  /// Only the nodes, cells and constraints, without curves.
  template <int dim>
  Space tabulate_nodes(const NamedTriangulation<dim> &mesh,
                       const dealii::DoFHandler<dim> &dof_handler,
                       const Parameters &parameters);
} // namespace kinkband
