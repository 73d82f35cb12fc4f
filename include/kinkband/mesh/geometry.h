#pragma once

#include <kinkband/mesh/mesh_description.h>

namespace kinkband
{
  /// The arithmetic mean of the positions of these vertices. There must be at least one.
  Triple centroid(const MeshDescription &mesh, const Vertices &vertices);

  /// The midpoint of an edge, a face or a cell that may be curved: the centroid() of its
  /// vertices plus its entry in MeshDescription::bulges, if it has one. `key` is its
  /// Entity::key().
  Triple middle_of(const MeshDescription &mesh, const Vertices &key);

  /// Returns the vector from a point of a straight-sided entity to the same point of the
  /// curved entity. This is Σ Nₖ bₖ over the entity's second-order nodes k, where Nₖ is
  /// the quadratic shape function and bₖ the entry in MeshDescription::bulges.
  ///
  /// The point is given by `weights`, the values there of the vertices' linear (or
  /// multilinear) shape functions. Both `vertices` and `weights` are in the order of
  /// ShapeFacts::lexicographic. The shape must not be a pyramid.
  Triple bulge_at(const MeshDescription &mesh,
                  Shape shape,
                  const Vertices &vertices,
                  const std::vector<double> &weights);

  /// Makes an edge, a face or a cell curved, by recording in MeshDescription::bulges that
  /// its midpoint lies at `middle`. Nothing is recorded if `middle` is the centroid up to
  /// round-off, or if the entity has a bulge already. `key` is its Entity::key().
  void set_middle(MeshDescription &mesh, const Vertices &key, const Triple &middle);

  /// The unit normal of a cell's face that points out of the cell. Bulges are ignored.
  Triple
  outward_normal(const MeshDescription &mesh, const Entity &cell, const Entity &face);

  /// The lengths of an entity's shortest and longest edge, measured between the vertices.
  std::array<double, 2> edge_lengths(const MeshDescription &mesh, const Entity &entity);

  /// The lower and the upper corner of the axis-parallel box around the given vertices,
  /// or around all vertices of the mesh. Bulges are ignored.
  std::array<Triple, 2> bounding_box(const MeshDescription &mesh,
                                     const Vertices &vertices);
  std::array<Triple, 2> bounding_box(const MeshDescription &mesh);

  /// The sign of a cell's Jacobian determinant at its corners.
  enum class Orientation
  {
    positive,
    negative,

    /// The determinant vanishes or changes its sign: the cell is degenerate, tangled or
    /// not convex.
    none
  };

  /// Returns the orientation that the cell has on entry. If that is negative, the cell's
  /// vertices are reordered so that it becomes positive.
  Orientation orient(const MeshDescription &mesh, Entity &cell);
} // namespace kinkband
