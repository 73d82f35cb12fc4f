#pragma once

#include <kinkband/mesh/mesh_description.h>

namespace kinkband
{
  /// The mean of the vertices.
  Triple centroid(const MeshDescription &mesh, const Vertices &vertices);

  /// The same on the curved entity.
  Triple middle_of(const MeshDescription &mesh, const Vertices &key);

  /// How far the curved entity lies from the straight one, where the linear shape
  /// functions of its vertices have these values. Both lists are lexicographic.
  Triple bulge_at(const MeshDescription &mesh,
                  Shape shape,
                  const Vertices &vertices,
                  const std::vector<double> &weights);

  /// Records where the middle of an entity lies, unless that is round-off from straight.
  void set_middle(MeshDescription &mesh, const Vertices &key, const Triple &middle);

  /// The unit normal of a cell's face that points out of the cell.
  Triple
  outward_normal(const MeshDescription &mesh, const Entity &cell, const Entity &face);

  /// The lengths of an entity's shortest and longest edge.
  std::array<double, 2> edge_lengths(const MeshDescription &mesh, const Entity &entity);

  /// The lowest and the highest coordinates of some vertices, or of all.
  std::array<Triple, 2> bounding_box(const MeshDescription &mesh,
                                     const Vertices &vertices);
  std::array<Triple, 2> bounding_box(const MeshDescription &mesh);

  enum class Orientation
  {
    positive,
    negative,
    /// Degenerate, tangled or not convex.
    none
  };

  /// Returns the cell's orientation, and turns a negative one.
  Orientation orient(const MeshDescription &mesh, Entity &cell);
} // namespace kinkband
