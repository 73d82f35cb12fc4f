#include <kinkband/mesh/mesh_file.h>

#include <algorithm>

namespace kinkband
{
  namespace
  {
    /// Removes each corner of a closed polygon that repeats its neighbour: {1, 2, 3, 3}
    /// and {1, 2, 3, 1} both give {1, 2, 3}.
    Vertices distinct_corners(Vertices polygon)
    {
      polygon.erase(std::unique(polygon.begin(), polygon.end()), polygon.end());
      if (polygon.size() > 1 && polygon.front() == polygon.back())
        polygon.pop_back();
      return polygon;
    }

    /// Returns the true shape of a hexahedron that has only `n_nodes` distinct nodes. It
    /// is a pyramid or a tetrahedron if one face has collapsed to a point, and a prism if
    /// two opposite faces have collapsed to triangles along corresponding edges. Returns
    /// nothing in any other case.
    std::optional<Entity> collapsed_hexahedron(const Entity &cell,
                                               const std::size_t n_nodes)
    {
      // Each face is tried as the base. Its opposite face has the index `face ^ 1`, and
      // corner k of the one is joined to corner k of the other by an edge.
      const std::vector<Entity> &faces = facts_of(Shape::hexahedron).faces;
      for (std::size_t face = 0; face < faces.size(); ++face) {
        const Vertices lower = cell.part(faces[face]).vertices;
        const Vertices upper = cell.part(faces[face ^ 1U]).vertices;
        Vertices base = distinct_corners(lower);
        const Vertices top = distinct_corners(upper);
        if (base.size() < 3 || base.size() + top.size() != n_nodes)
          continue;
        bool collapses_alike = true;
        for (unsigned int k = 0; k < 4; ++k)
          collapses_alike &=
              (lower[k] == lower[(k + 1) % 4]) == (upper[k] == upper[(k + 1) % 4]);
        const Shape shape = top.size() > 1     ? Shape::prism
                            : base.size() == 4 ? Shape::pyramid
                                               : Shape::tetrahedron;
        base.insert(base.end(), top.begin(), top.end());
        if (top.size() == 1 || (top.size() == 3 && collapses_alike))
          return Entity{shape, base};
      }
      return std::nullopt;
    }
  } // namespace

  void collapse_repeated_nodes(MeshFile &mesh)
  {
    for (MeshFile::Element &element : mesh.elements) {
      const bool is_quadrilateral = element.shape == Shape::quadrilateral;
      if (element.nodes.size() != facts_of(element.shape).n_vertices ||
          !(is_quadrilateral || element.shape == Shape::hexahedron))
        continue;
      const std::size_t n_nodes =
          std::set(element.nodes.begin(), element.nodes.end()).size();
      if (n_nodes == element.nodes.size())
        continue;
      if (const Vertices corners = distinct_corners(element.nodes); is_quadrilateral) {
        if (corners.size() == 3 && n_nodes == 3)
          element = {Shape::triangle, corners, element.groups, element.line,
                     element.orientation};
      } else if (const auto cell =
                     collapsed_hexahedron({element.shape, element.nodes}, n_nodes))
        element = {cell->shape, cell->vertices, element.groups, element.line,
                   element.orientation};
    }
  }
} // namespace kinkband
