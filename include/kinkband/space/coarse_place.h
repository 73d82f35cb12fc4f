#pragma once

#include <kinkband/mesh/mesh_description.h>
#include <kinkband/space/triangulation.h>

#include <deal.II/fe/mapping.h>

namespace kinkband
{
  /// Locates a point of a refined cell within the coarse cell that the cell descends
  /// from. A mesh file describes its curved edges, and the points and edges of its
  /// boundaries, on coarse cells only. This class relates the nodes of refined cells to
  /// them.
  struct CoarsePlace
  {
    /// `unit` is the point in the reference coordinates of `cell`.
    template <int dim>
    CoarsePlace(typename dealii::Triangulation<dim>::cell_iterator cell,
                dealii::Point<dim> unit,
                const dealii::Mapping<dim> &mapping)
    {
      const dealii::ReferenceCell reference = cell->reference_cell();
      const dealii::Point<dim> real =
          reference.is_simplex() ? mapping.transform_unit_to_real_cell(cell, unit) : unit;
      for (; cell->level() > 0; cell = cell->parent())
        if (!reference.is_simplex())
          unit = dealii::GeometryInfo<dim>::child_to_cell_coordinates(
              unit, cell->parent()->child_iterator_to_index(cell));
      if (reference.is_simplex())
        unit = mapping.transform_real_to_unit_cell(cell, real);
      for (const unsigned int v : cell->vertex_indices()) {
        vertices.push_back(cell->vertex_index(v));
        weights.push_back(reference.d_linear_shape_function(unit, v));
      }
    }

    /// The vertices of the smallest part of the coarse cell that contains the point: a
    /// vertex, an edge, a face or the whole cell. They are in ascending order, like an
    /// Entity::key(). Weights up to 10⁻⁹ count as round-off.
    Vertices support() const
    {
      Vertices key;
      for (std::size_t v = 0; v < vertices.size(); ++v)
        if (weights[v] > 1e-9)
          key.push_back(vertices[v]);
      std::sort(key.begin(), key.end());
      return key;
    }

    /// The vertices of the coarse cell, in deal.II's (lexicographic) order.
    Vertices vertices;
    /// The linear shape function of each of these vertices, at the point.
    std::vector<double> weights;
  };
} // namespace kinkband
