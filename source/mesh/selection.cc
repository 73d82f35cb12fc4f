#include <kinkband/input/text.h>
#include <kinkband/mesh/box.h>
#include <kinkband/mesh/face_list.h>
#include <kinkband/mesh/geometry.h>
#include <kinkband/mesh/selection.h>

#include <algorithm>

namespace kinkband
{
  namespace
  {
    /// A point lies in a plane of the bounding box if its distance from the plane is at
    /// most this fraction of the mesh's extent along that axis. The tolerance is so wide
    /// because some file formats keep only seven digits.
    constexpr double plane_tolerance = 1e-6;
  } // namespace

  std::vector<Entity> surface_of(const MeshDescription &mesh)
  {
    const FaceList faces(mesh);
    std::vector<Entity> surface;
    for (const FaceList::Side &side : faces.surface())
      surface.push_back(faces.entity(side));
    return surface;
  }

  void name_bounding_planes(MeshDescription &mesh)
  {
    const auto box = bounding_box(mesh);
    const std::vector<Entity> surface = surface_of(mesh);
    for (unsigned int side = 0; side < 2 * mesh.dimension; ++side) {
      const auto has_name = [&](const MeshGroup &group) {
        return folded(group.name) == box_sides[side];
      };
      if (std::any_of(mesh.boundaries.begin(), mesh.boundaries.end(), has_name) ||
          std::any_of(mesh.spare_boundaries.begin(), mesh.spare_boundaries.end(),
                      has_name))
        continue;

      const unsigned int axis = side / 2;
      const auto is_in_plane = [&](const Triple &point) {
        return std::abs(point[axis] - box[side % 2][axis]) <=
               plane_tolerance * (box[1][axis] - box[0][axis]);
      };
      MeshBoundary plane{{-1, box_sides[side]}, {}};
      std::copy_if(surface.begin(), surface.end(), std::back_inserter(plane.parts),
                   [&](const Entity &face) {
                     const auto [lower, upper] = bounding_box(mesh, face.vertices);
                     return is_in_plane(lower) && is_in_plane(upper) &&
                            is_in_plane(middle_of(mesh, face.key()));
                   });
      if (!plane.parts.empty())
        mesh.spare_boundaries.push_back(std::move(plane));
    }
  }

  std::vector<Entity> select_faces(const MeshDescription &mesh,
                                   std::vector<Entity> faces,
                                   const std::function<bool(const Triple &)> &condition)
  {
    const auto [lower, upper] = bounding_box(mesh);
    const double scale = std::pow(10, 9 - std::floor(std::log10(distance(lower, upper))));
    const auto is_left_out = [&](const Entity &face) {
      Triple middle = middle_of(mesh, face.key());
      for (double &coordinate : middle)
        coordinate = std::round(coordinate * scale) / scale;
      return !mesh.is_face(face) || !condition(middle);
    };
    faces.erase(std::remove_if(faces.begin(), faces.end(), is_left_out), faces.end());
    return faces;
  }

  NearestVertex::NearestVertex(const MeshDescription &mesh, const Triple &point)
      : vertex(std::min_element(mesh.vertices.begin(),
                                mesh.vertices.end(),
                                [&](const Triple &a, const Triple &b) {
                                  return distance(a, point) < distance(b, point);
                                }) -
               mesh.vertices.begin())
  {
    for (const Entity &cell : mesh.cells)
      if (std::count(cell.vertices.begin(), cell.vertices.end(), vertex) > 0)
        cell_size = std::max(cell_size, edge_lengths(mesh, cell)[1]);
  }

  bool lies_on_surface(const MeshDescription &mesh, const MeshBoundary &boundary)
  {
    std::set<Vertices> inner;
    for (const Entity &part : boundary.parts)
      if (mesh.is_face(part))
        inner.insert(part.key());
    const bool has_faces = !inner.empty();
    for (const Entity &face : surface_of(mesh))
      inner.erase(face.key());
    return has_faces && inner.empty();
  }

} // namespace kinkband
