#include <kinkband/mesh/box.h>

namespace kinkband
{
  const std::vector<std::vector<unsigned int>> &
  faces_of_cell(const std::size_t n_vertices)
  {
    using Faces = std::vector<std::vector<unsigned int>>;
    static const Faces triangle{{0, 1}, {1, 2}, {2, 0}};
    static const Faces quadrilateral{{3, 0}, {1, 2}, {0, 1}, {2, 3}};
    static const Faces hexahedron{{0, 3, 7, 4}, {1, 2, 6, 5}, {0, 1, 5, 4},
                                  {3, 2, 6, 7}, {0, 1, 2, 3}, {4, 5, 6, 7}};
    return n_vertices == 3 ? triangle : n_vertices == 4 ? quadrilateral : hexahedron;
  }

  MeshDescription make_box(const Triple &size,
                           const std::array<unsigned int, 3> &subdivisions,
                           const bool triangles)
  {
    const auto [nx, ny, nz] = subdivisions;
    const unsigned int dim = nz == 0 ? 2 : 3;
    MeshDescription mesh;
    constexpr std::array sides{"left", "right", "bottom", "top", "back", "front"};
    for (unsigned int side = 0; side < 2 * dim; ++side)
      mesh.boundaries.push_back({static_cast<int>(side), sides[side]});

    const auto add_cell = [&](const std::array<unsigned int, 3> &at) {
      const unsigned int row = subdivisions[0] + 1;
      const unsigned int first = mesh.vertices.size() - 1;
      std::vector<unsigned int> v{first, first + 1, first + row + 1, first + row};
      for (unsigned int i = 0; i < 4 && dim == 3; ++i)
        v.push_back(v[i] + row * (subdivisions[1] + 1));

      for (unsigned int side = 0; side < 2 * dim; ++side)
        if (at[side / 2] == (side % 2 == 0 ? 0 : subdivisions[side / 2] - 1)) {
          MeshDescription::Face &face = mesh.faces.emplace_back();
          face.boundaries = {side};
          for (const unsigned int corner : faces_of_cell(v.size())[side])
            face.vertices.push_back(v[corner]);
        }
      if (triangles) {
        mesh.cells.push_back({{v[0], v[1], v[2]}});
        mesh.cells.push_back({{v[0], v[2], v[3]}});
      } else
        mesh.cells.push_back({v});
    };

    for (unsigned int k = 0; k <= nz; ++k)
      for (unsigned int j = 0; j <= ny; ++j)
        for (unsigned int i = 0; i <= nx; ++i) {
          mesh.vertices.push_back(
              {size[0] * i / nx, size[1] * j / ny, dim == 2 ? 0 : size[2] * k / nz});
          if (i < nx && j < ny && (dim == 2 || k < nz))
            add_cell({i, j, k});
        }
    return mesh;
  }
} // namespace kinkband
