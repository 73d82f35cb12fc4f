#pragma once

#include <kinkband/mesh/mesh_description.h>

namespace kinkband
{
  /// Meshes the box of make_box(), with a round hole through its middle along `axis`. In
  /// 2D that axis must be z. The diameter must be positive, and smaller than both edges
  /// of the box across the hole. The hole's surface is the boundary `hole`.
  ///
  /// A rectangle around the hole is filled with rings of curved cells, which shrink
  /// towards the hole so that they stay about square. The rest of the box has cells of
  /// about the size that the subdivisions give. The mesh is symmetric about both middle
  /// planes through the hole, and has faces in them.
  MeshDescription make_holed_box(const Triple &size,
                                 const std::array<unsigned int, 3> &subdivisions,
                                 unsigned int axis,
                                 double diameter);
} // namespace kinkband
