#pragma once

#include <kinkband/mesh/mesh_description.h>

#include <optional>

namespace kinkband
{
  /// The faces of all cells, sorted so that the cells which share one are neighbours.
  class FaceList
  {
  public:
    explicit FaceList(const MeshDescription &mesh);

    /// A face as one cell has it.
    struct Side
    {
      std::array<unsigned int, 4> key;
      unsigned int cell;
      unsigned int face;
    };

    Entity entity(const Side &side) const;

    /// Any side of the face with these vertices.
    std::optional<Side> find(const Vertices &vertices) const;

    /// The sides without a neighbour.
    std::vector<Side> surface() const;

    /// Calls visit(side, side) for the cells that share a face.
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
