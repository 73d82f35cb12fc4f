#include <kinkband/mesh/geometry.h>
#include <kinkband/mesh/periodic_pairs.h>
#include <kinkband/mesh/selection.h>

#include <algorithm>
#include <numeric>
#include <set>

namespace kinkband
{
  namespace
  {
    /// How far a vertex may lie from the translate of its partner, as a fraction of the
    /// first boundary's shortest edge. It allows for the rounding in files that store few
    /// digits of coordinates far from the origin.
    constexpr double matching_tolerance = 1e-3;

    /// An offset counts as a linear combination of earlier ones if the sine of its angle
    /// with their span is at most this.
    constexpr double least_independence = 1e-5;

    /// The coordinate of a point along an oblique unit vector. match_points() sorts by it
    /// to find partners by bisection. Along x, y or z, all points of a flat boundary
    /// could have the same coordinate.
    double sort_key(const Triple &point)
    {
      return dot({0.8017, 0.5345, 0.2673}, point);
    }

    std::set<Vertices> face_keys(const MeshDescription &mesh,
                                 const std::vector<Entity> &parts)
    {
      std::set<Vertices> keys;
      for (const Entity &part : parts)
        if (mesh.is_face(part))
          keys.insert(part.key());
      return keys;
    }
  } // namespace

  std::optional<Vertices> match_points(const std::vector<Triple> &first,
                                       const std::vector<Triple> &second,
                                       const Triple &offset,
                                       const double tolerance)
  {
    Vertices order(second.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](const auto a, const auto b) {
      return sort_key(second[a]) < sort_key(second[b]);
    });

    Vertices partners;
    for (const Triple &point : first) {
      const Triple image = plus_multiple(point, 1, offset);
      const auto first_above = [&](const double key) {
        return std::partition_point(order.begin(), order.end(), [&](const auto i) {
          return sort_key(second[i]) < key;
        });
      };
      const auto end = first_above(sort_key(image) + 2 * tolerance);
      const auto partner = std::find_if(
          first_above(sort_key(image) - 2 * tolerance), end,
          [&](const auto i) { return distance(second[i], image) < tolerance; });
      if (partner == end)
        return std::nullopt;
      partners.push_back(*partner);
    }
    return std::set(partners.begin(), partners.end()).size() == second.size()
               ? std::optional(partners)
               : std::nullopt;
  }

  void add_periodic_pair(MeshDescription &mesh,
                         const unsigned int first,
                         const unsigned int second,
                         const Origin &origin)
  {
    const auto refuse = [&](const std::string &cause) {
      return InputError(origin,
                        "the periodic boundaries '" + mesh.boundaries[first].name +
                            "' and '" + mesh.boundaries[second].name + "' " + cause,
                        "Pair opposite sides, and mesh them alike (in Gmsh, with "
                        "Periodic Curve or Periodic Surface).");
    };
    const std::array sides{mesh.boundaries[first].vertices(),
                           mesh.boundaries[second].vertices()};
    const std::set<Vertices> opposite_faces =
        face_keys(mesh, mesh.boundaries[second].parts);
    if (opposite_faces.empty() || sides[0].size() != sides[1].size())
      throw refuse("are not translates of each other");
    if (std::any_of(sides[0].begin(), sides[0].end(), [&](const auto v) {
          return std::binary_search(sides[1].begin(), sides[1].end(), v);
        }))
      throw refuse("share a node");

    // The offset is the difference between the centroids of the two sets of vertices.
    PeriodicPair pair{first, second, {}, {}};
    std::array<std::vector<Triple>, 2> points;
    for (std::size_t i = 0; i < sides[0].size(); ++i) {
      for (unsigned int side = 0; side < 2; ++side)
        points[side].push_back(mesh.vertices[sides[side][i]]);
      for (unsigned int j = 0; j < 3; ++j)
        pair.offset[j] += (points[1][i][j] - points[0][i][j]) / sides[0].size();
    }
    double shortest = INFINITY;
    for (const Entity &part : mesh.boundaries[first].parts)
      shortest = std::min(shortest, edge_lengths(mesh, part)[0]);
    const auto partners =
        match_points(points[0], points[1], pair.offset, matching_tolerance * shortest);
    if (!partners)
      throw refuse("are not translates of each other");

    for (std::size_t i = 0; i < sides[0].size(); ++i) {
      const unsigned int image = pair.images[sides[0][i]] = sides[1][(*partners)[i]];
      mesh.vertices[image] = plus_multiple(mesh.vertices[sides[0][i]], 1, pair.offset);
    }
    std::vector<Entity> images = mesh.boundaries[first].parts;
    for (Entity &part : images)
      for (unsigned int &vertex : part.vertices)
        vertex = pair.images[vertex];
    if (face_keys(mesh, images) != opposite_faces)
      throw refuse("have matching nodes, but not matching faces");
    if (!lies_on_surface(mesh, mesh.boundaries[first]) ||
        !lies_on_surface(mesh, mesh.boundaries[second]))
      throw refuse("do not lie on the surface");
    mesh.periodic_pairs.push_back(std::move(pair));
  }

  std::vector<Triple> dual_offsets(const std::vector<PeriodicPair> &pairs)
  {
    // A Gram-Schmidt process: `rest` is the part of the offset that is normal to all
    // earlier offsets, and the earlier duals are then corrected to be normal to the new
    // offset.
    std::vector<Triple> duals;
    for (const PeriodicPair &pair : pairs) {
      Triple rest = pair.offset;
      for (std::size_t p = 0; p < duals.size(); ++p)
        rest = plus_multiple(rest, -dot(duals[p], pair.offset), pairs[p].offset);
      const bool is_new = length_of(rest) > least_independence * length_of(pair.offset);
      const Triple dual = plus_multiple({}, is_new ? 1 / dot(rest, rest) : 0, rest);
      for (Triple &earlier : duals)
        earlier = plus_multiple(earlier, -dot(earlier, pair.offset), dual);
      duals.push_back(dual);
    }
    return duals;
  }
} // namespace kinkband
