#pragma once

#include <kinkband/mesh/mesh_description.h>

#include <functional>

namespace kinkband
{
  /// Adds the faces in each plane of the bounding box to the spare boundaries, under the
  /// box's name for that side, if the name is free.
  void name_bounding_planes(MeshDescription &mesh);

  /// Those of the faces whose middle meets the condition. Coordinates are rounded to ten
  /// digits of the mesh's size, so that `y == 20` does not depend on round-off.
  std::vector<Entity> select_faces(const MeshDescription &mesh,
                                   std::vector<Entity> faces,
                                   const std::function<bool(const Triple &)> &condition);

  std::vector<Entity> surface_of(const MeshDescription &mesh);

  struct NearestVertex
  {
    NearestVertex(const MeshDescription &mesh, const Triple &point);

    unsigned int vertex;
    double cell_size = 0; ///< The longest edge of its cells.
  };

  /// Whether it has faces, and none of them inside the body.
  bool lies_on_surface(const MeshDescription &mesh, const MeshBoundary &boundary);

} // namespace kinkband
