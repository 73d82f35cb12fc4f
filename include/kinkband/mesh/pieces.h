#pragma once

#include <kinkband/mesh/face_list.h>

namespace kinkband
{
  /// The parts of a mesh whose cells hang together by their faces.
  struct Pieces
  {
    Pieces(const MeshDescription &mesh, const FaceList &faces);

    std::vector<unsigned int> of_cell;
    unsigned int count = 0;
  };

  /// The faces of the surface that lie against or inside another cell.
  std::vector<Entity> unjoined_faces(const MeshDescription &mesh, const FaceList &faces);
} // namespace kinkband
