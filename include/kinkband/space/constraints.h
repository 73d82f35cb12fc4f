#pragma once

#include <kinkband/space/triangulation.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/lac/affine_constraints.h>

namespace kinkband
{
  /// Adds the constraints of the hanging nodes and of the periodic pairs, and closes
  /// `constraints`. All components of a node are constrained alike. Prescribed boundary
  /// values are no constraints in this program: see Supports.
  template <int dim>
  void make_constraints(const NamedTriangulation<dim> &mesh,
                        const dealii::DoFHandler<dim> &dof_handler,
                        dealii::AffineConstraints<double> &constraints);
} // namespace kinkband
