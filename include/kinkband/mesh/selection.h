#pragma once

#include <kinkband/mesh/mesh_description.h>

#include <functional>

namespace kinkband
{
  /// Gives a mesh from a file the boundaries "left", "right" and so on of a box. For each
  /// plane of the bounding box, the surface faces in that plane become a spare boundary
  /// with the name from `box_sides`. A side is skipped if the mesh already uses its name,
  /// or has no face in that plane.
  void name_bounding_planes(MeshDescription &mesh);

  /// Returns those of `faces` whose midpoint satisfies the condition. Entities that are
  /// not faces are dropped. The midpoint is first rounded to ten significant digits of
  /// the mesh's size, so that a condition such as `y == 20` does not depend on round-off.
  std::vector<Entity> select_faces(const MeshDescription &mesh,
                                   std::vector<Entity> faces,
                                   const std::function<bool(const Triple &)> &condition);

  /// Returns all faces that belong to only one cell.
  std::vector<Entity> surface_of(const MeshDescription &mesh);

  /// The vertex of the mesh that is nearest to a point.
  struct NearestVertex
  {
    NearestVertex(const MeshDescription &mesh, const Triple &point);

    unsigned int vertex;  ///< Index into MeshDescription::vertices.
    double cell_size = 0; ///< The longest edge of the cells around the vertex.
  };

  /// Whether the boundary has at least one face, and all its faces lie on the surface of
  /// the body.
  bool lies_on_surface(const MeshDescription &mesh, const MeshBoundary &boundary);

} // namespace kinkband
