#include <kinkband/mesh/box.h>

namespace kinkband
{
  MeshDescription make_box(const Triple &size,
                           const std::array<unsigned int, 3> &subdivisions)
  {
    const auto [nx, ny, nz] = subdivisions;
    const unsigned int dim = nz == 0 ? 2 : 3;
    MeshDescription mesh;
    mesh.dimension = dim;
    mesh.subdivisions = subdivisions;
    for (unsigned int side = 0; side < 2 * dim; ++side)
      mesh.boundaries.push_back({{static_cast<int>(side), box_sides[side]}, {}});

    // Adds the cell with the grid index `at`, whose lowest corner is the vertex that was
    // added last.
    const auto add_cell = [&](const std::array<unsigned int, 3> &at) {
      const unsigned int row = subdivisions[0] + 1;
      const unsigned int first = mesh.vertices.size() - 1;
      std::vector<unsigned int> v{first, first + 1, first + row + 1, first + row};
      for (unsigned int i = 0; i < 4 && dim == 3; ++i)
        v.push_back(v[i] + row * (subdivisions[1] + 1));

      const Entity cell{cube_of(dim), v};
      for (unsigned int side = 0; side < 2 * dim; ++side)
        if (at[side / 2] == (side % 2 == 0 ? 0 : subdivisions[side / 2] - 1))
          mesh.boundaries[side].parts.push_back(
              cell.part(facts_of(cell.shape).faces[side]));
      mesh.cells.push_back({cell});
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
