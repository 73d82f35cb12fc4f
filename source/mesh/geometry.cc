#include <kinkband/mesh/geometry.h>

#include <algorithm>
#include <numeric>

namespace kinkband
{
  namespace
  {
    /// A bulge below this fraction of the distance between two of the entity's vertices
    /// is round-off, and the entity counts as straight.
    constexpr double least_bulge = 1e-9;

    /// A cell is degenerate unless its corner_volume() exceeds this at every corner.
    constexpr double least_corner = 1e-10;

    /// The determinant of the unit vectors along the edges that leave a corner. It has
    /// the sign of the Jacobian determinant there, and is 1 where the edges of a
    /// positively oriented cell meet at right angles. The tip of a tetrahedron or a
    /// pyramid is not examined, and gives 1.
    double corner_volume(const MeshDescription &mesh,
                         const Entity &cell,
                         const unsigned int corner)
    {
      const auto edge = [&](const unsigned int to) {
        const Triple step = plus_multiple(mesh.vertices[cell.vertices[to]], -1,
                                          mesh.vertices[cell.vertices[corner]]);
        return plus_multiple({}, 1 / length_of(step), step);
      };
      // In Gmsh's order, the first vertices of a cell run around a polygon, the `ring`.
      // In 3D they are followed by a tip or by a second ring above the first.
      const unsigned int n = cell.vertices.size();
      const bool has_tip =
          cell.shape == Shape::tetrahedron || cell.shape == Shape::pyramid;
      const unsigned int ring = mesh.dimension == 2 ? n : has_tip ? n - 1 : n / 2;
      if (has_tip && corner == ring)
        return 1;
      const unsigned int level = corner / ring * ring;
      const Triple up = mesh.dimension == 2 ? Triple{0, 0, 1}
                                            : edge(has_tip ? ring : (corner + ring) % n);
      return (level == 0 ? 1 : -1) *
             dot(up, cross(edge(level + (corner + 1) % ring),
                           edge(level + (corner + ring - 1) % ring)));
    }
  } // namespace

  Triple centroid(const MeshDescription &mesh, const Vertices &vertices)
  {
    // Averaging the differences from the first vertex avoids round-off in a coordinate
    // that all vertices share, so the centroid of a face in the plane y = 20 has exactly
    // y = 20.
    const Triple &first = mesh.vertices[vertices.front()];
    Triple sum{};
    for (const unsigned int vertex : vertices)
      sum = plus_multiple(sum, 1, plus_multiple(mesh.vertices[vertex], -1, first));
    return plus_multiple(first, 1. / vertices.size(), sum);
  }

  Triple middle_of(const MeshDescription &mesh, const Vertices &key)
  {
    const auto bulge = mesh.bulges.find(key);
    return plus_multiple(centroid(mesh, key), 1,
                         bulge == mesh.bulges.end() ? Triple() : bulge->second);
  }

  void set_middle(MeshDescription &mesh, const Vertices &key, const Triple &middle)
  {
    const Triple bulge = plus_multiple(middle, -1, centroid(mesh, key));
    if (length_of(bulge) >
        least_bulge * distance(mesh.vertices[key[0]], mesh.vertices[key[1]]))
      mesh.bulges.emplace(key, bulge);
  }

  // The shape is a product of simplices, so each quadratic shape function is a product
  // with one factor for each simplex. In the barycentric coordinates λ of that simplex,
  // the factor is λᵢ(2λᵢ − 1) for a node at its vertex i, and 4λᵢλⱼ for a node between
  // its vertices i and j.
  Triple bulge_at(const MeshDescription &mesh,
                  const Shape shape,
                  const Vertices &vertices,
                  const std::vector<double> &weights)
  {
    const ShapeFacts &facts = facts_of(shape);
    // coordinates[f][i] is λᵢ in simplex f.
    std::array<std::array<double, 4>, 3> coordinates{};
    for (unsigned int v = 0; v < vertices.size(); ++v)
      for (unsigned int f = 0; f < facts.factors.size(); ++f)
        coordinates[f][facts.digits_of(v)[f]] += weights[v];

    // Each second-order node is the midpoint of one pair of vertices a and b with
    // low[f] ≤ high[f] in all simplices. `key` collects the vertices of the edge, face or
    // cell that has this node at its centre.
    Triple sum{};
    Vertices key;
    for (unsigned int a = 0; a < vertices.size(); ++a)
      for (unsigned int b = a + 1; b < vertices.size(); ++b) {
        const auto low = facts.digits_of(a);
        const auto high = facts.digits_of(b);
        double value = 1;
        for (unsigned int f = 0; f < facts.factors.size(); ++f) {
          const double own = coordinates[f][low[f]];
          value *= low[f] > high[f]    ? 0
                   : low[f] == high[f] ? own * (2 * own - 1)
                                       : 4 * own * coordinates[f][high[f]];
        }
        if (value == 0)
          continue;
        key.clear();
        for (unsigned int v = a; v <= b; ++v) {
          const auto digits = facts.digits_of(v);
          const auto fits = [&](const int f) {
            return digits[f] == low[f] || digits[f] == high[f];
          };
          if (fits(0) && fits(1) && fits(2))
            key.push_back(vertices[v]);
        }
        std::sort(key.begin(), key.end());
        if (const auto bulge = mesh.bulges.find(key); bulge != mesh.bulges.end())
          sum = plus_multiple(sum, value, bulge->second);
      }
    return sum;
  }

  Triple
  outward_normal(const MeshDescription &mesh, const Entity &cell, const Entity &face)
  {
    const auto span = [&](const unsigned int from, const unsigned int to) {
      return plus_multiple(mesh.vertices[face.vertices[to % face.vertices.size()]], -1,
                           mesh.vertices[face.vertices[from]]);
    };
    const Triple normal = mesh.dimension == 2 ? cross(span(0, 1), Triple{0, 0, 1})
                                              : cross(span(0, 2), span(1, 3));
    const Triple outwards =
        plus_multiple(centroid(mesh, face.vertices), -1, centroid(mesh, cell.vertices));
    return plus_multiple({}, std::copysign(1 / length_of(normal), dot(normal, outwards)),
                         normal);
  }

  std::array<double, 2> edge_lengths(const MeshDescription &mesh, const Entity &entity)
  {
    std::array<double, 2> range{INFINITY, 0};
    for (const Entity &edge : facts_of(entity.shape).edges) {
      const double length = distance(mesh.vertices[entity.vertices[edge.vertices[0]]],
                                     mesh.vertices[entity.vertices[edge.vertices[1]]]);
      range = {std::min(range[0], length), std::max(range[1], length)};
    }
    return range;
  }

  std::array<Triple, 2> bounding_box(const MeshDescription &mesh,
                                     const Vertices &vertices)
  {
    std::array box{mesh.vertices[vertices.front()], mesh.vertices[vertices.front()]};
    for (const unsigned int vertex : vertices)
      for (unsigned int j = 0; j < 3; ++j) {
        box[0][j] = std::min(box[0][j], mesh.vertices[vertex][j]);
        box[1][j] = std::max(box[1][j], mesh.vertices[vertex][j]);
      }
    return box;
  }

  std::array<Triple, 2> bounding_box(const MeshDescription &mesh)
  {
    Vertices all(mesh.vertices.size());
    std::iota(all.begin(), all.end(), 0);
    return bounding_box(mesh, all);
  }

  Orientation orient(const MeshDescription &mesh, Entity &cell)
  {
    const bool is_negative = corner_volume(mesh, cell, 0) < 0;
    if (is_negative)
      cell = cell.part({cell.shape, facts_of(cell.shape).mirrored});
    for (unsigned int corner = 0; corner < cell.vertices.size(); ++corner)
      if (!(corner_volume(mesh, cell, corner) > least_corner))
        return Orientation::none;
    return is_negative ? Orientation::negative : Orientation::positive;
  }
} // namespace kinkband
