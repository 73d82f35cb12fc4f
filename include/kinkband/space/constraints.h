#pragma once

#include <kinkband/space/triangulation.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

namespace kinkband
{
  /// Adds hanging nodes and periodic pairs, and closes the constraints.
  template <int dim>
  void make_constraints(const NamedTriangulation<dim> &mesh,
                        const dealii::DoFHandler<dim> &dof_handler,
                        dealii::AffineConstraints<double> &constraints);
} // namespace kinkband
