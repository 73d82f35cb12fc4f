#include <kinkband/mesh/face_list.h>

#include <algorithm>
#include <tuple>

namespace kinkband
{
  namespace
  {
    std::array<unsigned int, 4> face_key(const Vertices &vertices)
    {
      std::array<unsigned int, 4> key{~0U, ~0U, ~0U, ~0U};
      std::partial_sort_copy(vertices.begin(), vertices.end(), key.begin(), key.end());
      return key;
    }
  } // namespace

  FaceList::FaceList(const MeshDescription &mesh)
      : mesh(mesh)
  {
    for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
      for (unsigned int f = 0; f < facts_of(mesh.cells[cell].shape).faces.size(); ++f)
        sides.push_back({face_key(entity({{}, cell, f}).vertices), cell, f});
    std::sort(sides.begin(), sides.end(), [](const Side &a, const Side &b) {
      return std::tie(a.key, a.cell) < std::tie(b.key, b.cell);
    });
  }

  Entity FaceList::entity(const Side &side) const
  {
    const Entity &cell = mesh.cells[side.cell];
    return cell.part(facts_of(cell.shape).faces[side.face]);
  }

  std::optional<FaceList::Side> FaceList::find(const Vertices &vertices) const
  {
    const auto key = face_key(vertices);
    const auto side = std::partition_point(sides.begin(), sides.end(),
                                           [&](const Side &s) { return s.key < key; });
    return side != sides.end() && side->key == key ? std::optional(*side) : std::nullopt;
  }

  std::vector<FaceList::Side> FaceList::surface() const
  {
    std::vector<Side> alone;
    for (std::size_t i = 0; i < sides.size(); ++i)
      if ((i == 0 || sides[i - 1].key != sides[i].key) &&
          (i + 1 == sides.size() || sides[i + 1].key != sides[i].key))
        alone.push_back(sides[i]);
    return alone;
  }
} // namespace kinkband
