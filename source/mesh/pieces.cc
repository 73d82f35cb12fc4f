#include <kinkband/mesh/geometry.h>
#include <kinkband/mesh/pieces.h>

#include <boost/geometry.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/pending/disjoint_sets.hpp>

namespace kinkband
{
  namespace
  {
    /// In lengths of a face's shortest edge. It bridges most of the gaps that two
    /// different polygons leave along one curve.
    constexpr double touching_distance = 0.01;

    bool contains(const MeshDescription &mesh, const Entity &cell, const Triple &point)
    {
      const std::vector<Entity> &faces = facts_of(cell.shape).faces;
      return std::all_of(faces.begin(), faces.end(), [&](const Entity &local) {
        const Entity face = cell.part(local);
        return dot(outward_normal(mesh, cell, face),
                   moved(point, -1, centroid(mesh, face.vertices))) <= 0;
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
    using Feeler = std::pair<Place, std::size_t>;
    const auto place_of = [](const Triple &point) {
      return Place(point[0], point[1], point[2]);
    };

    const std::vector<FaceList::Side> surface = faces.surface();
    std::vector<Triple> tips;
    std::vector<Feeler> feelers;
    for (const FaceList::Side &side : surface) {
      const Entity face = faces.entity(side);
      tips.push_back(moved(centroid(mesh, face.vertices),
                           touching_distance * edge_lengths(mesh, face)[0],
                           outward_normal(mesh, mesh.cells[side.cell], face)));
      feelers.emplace_back(place_of(tips.back()), feelers.size());
    }
    const geometry::index::rtree<Feeler, geometry::index::linear<16>> tree(feelers);

    std::map<std::size_t, Entity> touching;
    for (const Entity &cell : mesh.cells) {
      const auto [lower, upper] = bounding_box(mesh, cell.vertices);
      feelers.clear();
      tree.query(geometry::index::intersects(
                     geometry::model::box<Place>(place_of(lower), place_of(upper))),
                 std::back_inserter(feelers));
      for (const auto &[place, index] : feelers)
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
