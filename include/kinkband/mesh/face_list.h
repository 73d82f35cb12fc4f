#pragma once

#include <kinkband/mesh/mesh_description.h>

#include <optional>

namespace kinkband
{
  /// A list of the faces of all cells, which tells which cells are neighbours and which
  /// faces lie on the surface. Each cell lists each of its faces, so an interior face
  /// appears twice. The list is sorted by the faces' vertices, which puts these two
  /// entries next to each other.
  class FaceList
  {
  public:
    /// `mesh` must outlive the list, and its cells must not change meanwhile.
    explicit FaceList(const MeshDescription &mesh);

    /// One side of a face: the face as it belongs to one particular cell.
    struct Side
    {
      /// The face's vertices in ascending order, padded with the largest unsigned int.
      /// Both sides of a face have the same key.
      std::array<unsigned int, 4> key;

      unsigned int cell; ///< Index into MeshDescription::cells.
      unsigned int face; ///< Index into the ShapeFacts::faces of the cell's shape.
    };

    /// The shape and the vertices of a face, in the order that the side's cell gives
    /// them.
    Entity entity(const Side &side) const;

    /// Returns one side of the face with these vertices, which may be in any order.
    /// Returns nothing if no cell has such a face.
    std::optional<Side> find(const Vertices &vertices) const;

    /// The faces that belong to only one cell, and so form the surface of the body.
    std::vector<Side> surface() const;

    /// Calls visit(a, b) once for each two cells that share a face, where a and b are
    /// their Sides of that face.
    template <typename Visit>
    void for_neighbours(const Visit &visit) const
    {
      for (std::size_t i = 1; i < sides.size(); ++i)
        for (std::size_t j = i; j-- > 0 && sides[j].key == sides[i].key;)
          visit(sides[j], sides[i]);
    }

  private:
    const MeshDescription &mesh;
    std::vector<Side> sides;
  };
} // namespace kinkband
