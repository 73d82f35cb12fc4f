#pragma once

#include <kinkband/mesh/face_list.h>

namespace kinkband
{
  /// The connected components of a mesh. Two cells belong to the same *piece* if a chain
  /// of shared faces joins them. A shared vertex, or a shared edge in 3D, is not enough.
  struct Pieces
  {
    Pieces(const MeshDescription &mesh, const FaceList &faces);

    std::vector<unsigned int> of_cell; ///< For each cell, the number of its piece.
    unsigned int count = 0;            ///< The number of pieces.
  };

  /// Returns the faces of the surface that touch another cell or lie inside one. They
  /// usually mean that two parts were meshed separately and their nodes not merged, so
  /// that no force passes between them.
  std::vector<Entity> unjoined_faces(const MeshDescription &mesh, const FaceList &faces);
} // namespace kinkband
