#pragma once

#include <kinkband/mesh/mesh_description.h>
#include <kinkband/space/triangulation.h>

#include <deal.II/fe/mapping.h>

namespace kinkband
{
  /// Where a point of a cell lies in the unrefined cell that it descends from.
  struct CoarsePlace
  {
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

    /// The vertices of the smallest part of that cell that has the point, ascending.
    Vertices support() const
    {
      Vertices key;
      for (std::size_t v = 0; v < vertices.size(); ++v)
        if (weights[v] > 1e-9)
          key.push_back(vertices[v]);
      std::sort(key.begin(), key.end());
      return key;
    }

    Vertices vertices;           ///< Lexicographic.
    std::vector<double> weights; ///< Their linear shape functions.
  };
} // namespace kinkband
