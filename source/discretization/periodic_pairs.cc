#include <kinkband/discretization/periodic_pairs.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace kinkband
{
  namespace
  {
    std::vector<unsigned int> vertices_on(const MeshDescription &mesh,
                                          const unsigned int boundary)
    {
      std::set<unsigned int> vertices;
      for (const auto &face : mesh.faces)
        if (std::count(face.boundaries.begin(), face.boundaries.end(), boundary) > 0)
          vertices.insert(face.vertices.begin(), face.vertices.end());
      return {vertices.begin(), vertices.end()};
    }

    /// A coordinate along a direction that no mesh is aligned with.
    double sort_key(const Triple &point)
    {
      return 0.8017 * point[0] + 0.5345 * point[1] + 0.2673 * point[2];
    }

    double distance(const Triple &a, const Triple &b)
    {
      return std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
    }
  } // namespace

  std::vector<PeriodicPair> match_periodic_boundaries(const Parameters &parameters,
                                                      std::vector<Triple> &vertices)
  {
    const MeshDescription &mesh = parameters.mesh;
    std::vector<PeriodicPair> pairs;
    for (const BoundaryParameters &boundary : parameters.boundaries) {
      if (!boundary.periodic_with)
        continue;
      PeriodicPair pair{boundary.boundary, *boundary.periodic_with, {}};
      const auto mismatch = [&] {
        return InputError(boundary.origin,
                          "the periodic boundaries '" + mesh.boundaries[pair.first].name +
                              "' and '" + mesh.boundaries[pair.second].name +
                              "' are not translates of each other",
                          "Pair opposite sides, and mesh them alike (in Gmsh, with "
                          "Periodic Curve or Periodic Surface).");
      };

      const auto first = vertices_on(mesh, pair.first);
      auto second = vertices_on(mesh, pair.second);
      if (first.empty() || first.size() != second.size())
        throw mismatch();
      for (std::size_t i = 0; i < first.size(); ++i)
        for (unsigned int j = 0; j < 3; ++j)
          pair.offset[j] +=
              (vertices[second[i]][j] - vertices[first[i]][j]) / first.size();

      const double tolerance = 1e-7 * distance(pair.offset, {});
      std::sort(second.begin(), second.end(), [&](const auto a, const auto b) {
        return sort_key(vertices[a]) < sort_key(vertices[b]);
      });
      for (const unsigned int vertex : first) {
        Triple image = vertices[vertex];
        for (unsigned int j = 0; j < 3; ++j)
          image[j] += pair.offset[j];
        const auto nearby =
            std::partition_point(second.begin(), second.end(), [&](const auto v) {
              return sort_key(vertices[v]) < sort_key(image) - 2 * tolerance;
            });
        const auto partner = std::find_if(nearby, second.end(), [&](const auto v) {
          return distance(vertices[v], image) < tolerance;
        });
        if (partner == second.end())
          throw mismatch();
        vertices[*partner] = image;
      }
      pairs.push_back(pair);
    }
    return pairs;
  }
} // namespace kinkband
