#include <kinkband/mesh/geometry.h>
#include <kinkband/mesh/pieces.h>

#include <boost/geometry.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/pending/disjoint_sets.hpp>

namespace kinkband
{
  namespace
  {
    /// A face touches a cell if the cell contains the point that lies this fraction of
    /// the face's shortest edge outside the face's centroid. The distance bridges most of
    /// the gaps between two meshes that approximate one curved interface by different
    /// polygons.
    constexpr double touching_distance = 0.01;

    /// Whether the point lies in the cell, which is taken to be convex with flat faces.
    bool contains(const MeshDescription &mesh, const Entity &cell, const Triple &point)
    {
      const std::vector<Entity> &faces = facts_of(cell.shape).faces;
      return std::all_of(faces.begin(), faces.end(), [&](const Entity &local) {
        const Entity face = cell.part(local);
        return dot(outward_normal(mesh, cell, face),
                   plus_multiple(point, -1, centroid(mesh, face.vertices))) <= 0;
      });
    }
  } // namespace

  Pieces::Pieces(const MeshDescription &mesh, const FaceList &faces)
  {
    boost::disjoint_sets_with_storage<> sets(mesh.cells.size());
    faces.for_neighbours(
        [&](const auto &a, const auto &b) { sets.union_set(a.cell, b.cell); });
    std::map<std::size_t, unsigned int> numbers;
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
      of_cell.push_back(
          numbers.try_emplace(sets.find_set(cell), numbers.size()).first->second);
    count = numbers.size();
  }

  std::vector<Entity> unjoined_faces(const MeshDescription &mesh, const FaceList &faces)
  {
    namespace geometry = boost::geometry;
    using Place = geometry::model::point<double, 3, geometry::cs::cartesian>;
    using Probe = std::pair<Place, std::size_t>;
    const auto place_of = [](const Triple &point) {
      return Place(point[0], point[1], point[2]);
    };

    // Put a probe point just outside each face of the surface, and find the probes that
    // lie in a cell. An R-tree gives the probes within each cell's bounding box.
    const std::vector<FaceList::Side> surface = faces.surface();
    std::vector<Triple> tips;
    std::vector<Probe> probes;
    for (const FaceList::Side &side : surface) {
      const Entity face = faces.entity(side);
      tips.push_back(plus_multiple(centroid(mesh, face.vertices),
                                   touching_distance * edge_lengths(mesh, face)[0],
                                   outward_normal(mesh, mesh.cells[side.cell], face)));
      probes.emplace_back(place_of(tips.back()), probes.size());
    }
    const geometry::index::rtree<Probe, geometry::index::linear<16>> tree(probes);

    std::map<std::size_t, Entity> touching;
    for (const Entity &cell : mesh.cells) {
      const auto [lower, upper] = bounding_box(mesh, cell.vertices);
      probes.clear();
      tree.query(geometry::index::intersects(
                     geometry::model::box<Place>(place_of(lower), place_of(upper))),
                 std::back_inserter(probes));
      for (const auto &[place, index] : probes)
        if (contains(mesh, cell, tips[index]))
          touching.emplace(index, faces.entity(surface[index]));
    }
    std::vector<Entity> found;
    found.reserve(touching.size());
    for (const auto &[index, face] : touching)
      found.push_back(face);
    return found;
  }
} // namespace kinkband
