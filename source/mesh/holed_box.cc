#include <kinkband/mesh/box.h>
#include <kinkband/mesh/holed_box.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <complex>

namespace kinkband
{
  namespace
  {
    /// A point in the plane normal to the hole's axis, measured from the hole's centre.
    using PlanePoint = std::complex<double>;

    /// The fewest cells along each side of the rectangle around the hole, which gives the
    /// hole at least sixteen edges. Each edge is a parabola, and one through a sixteenth
    /// of a circle misses it by 5e-5 of the radius.
    constexpr unsigned int least_cells_per_quarter = 4;

    /// The positions of the grid lines along one axis normal to the hole, measured from
    /// the hole's centre. The lines with the indices `first` and `last` are the sides of
    /// the rectangle around the hole.
    struct GridLines
    {
      /// `length` is the extent of the box along the axis, and `rectangle` the extent
      /// that the rectangle should have.
      GridLines(const double length, const double cell_size, double rectangle)
      {
        // If only a thin strip would remain on each side of the rectangle, the rectangle
        // is widened to the whole box.
        if (length - rectangle < std::min(cell_size, rectangle / 2))
          rectangle = length;
        const double strip = (length - rectangle) / 2;
        const int n_inner = std::max<long>(least_cells_per_quarter / 2,
                                           std::lround(rectangle / (2 * cell_size)));
        const int n_outer = strip > 0 ? std::max(1L, std::lround(strip / cell_size)) : 0;
        for (int k = -n_inner - n_outer; k <= n_inner + n_outer; ++k) {
          const int beyond = std::abs(k) - n_inner;
          const double distance = std::abs(k) == n_inner + n_outer ? length / 2
                                  : beyond > 0 ? rectangle / 2 + strip * beyond / n_outer
                                               : rectangle / 2 * std::abs(k) / n_inner;
          positions.push_back(k < 0 ? -distance : distance);
        }
        first = n_outer;
        last = n_outer + 2 * n_inner;
      }

      std::vector<double> positions;
      unsigned int first;
      unsigned int last;
    };

    /// The 2D mesh of the box's cross-section: a rectilinear grid outside the rectangle
    /// around the hole, and rings of curved cells inside it.
    class HoledRectangle
    {
    public:
      struct Quadrilateral
      {
        Vertices vertices; ///< In anticlockwise order.

        /// The bulges of the edges from vertex 3 to 0, and from 1 to 2. In a ring, these
        /// are the inner and the outer edge.
        std::array<PlanePoint, 2> bulges{};
        bool touches_hole = false;
      };

      HoledRectangle(const GridLines &columns, const GridLines &rows, const double radius)
          : columns(columns)
          , rows(rows)
      {
        for (unsigned int j = 0; j + 1 < rows.positions.size(); ++j)
          for (unsigned int i = 0; i + 1 < columns.positions.size(); ++i)
            if (i < columns.first || i >= columns.last || j < rows.first ||
                j >= rows.last)
              cells.push_back({{grid_vertex(i, j), grid_vertex(i + 1, j),
                                grid_vertex(i + 1, j + 1), grid_vertex(i, j + 1)}});
        add_rings(radius);
      }

      std::vector<PlanePoint> points;
      std::vector<Quadrilateral> cells;

    private:
      unsigned int grid_vertex(const unsigned int i, const unsigned int j)
      {
        const auto [entry, is_new] = grid_vertices.try_emplace({i, j}, points.size());
        if (is_new)
          points.emplace_back(columns.positions[i], rows.positions[j]);
        return entry->second;
      }

      /// The vertices around the rectangle, anticlockwise, side by side. Each side starts
      /// at a corner, and ends before the next.
      std::array<Vertices, 4> sides()
      {
        std::array<Vertices, 4> all;
        for (unsigned int k = 0; k < columns.last - columns.first; ++k) {
          all[0].push_back(grid_vertex(columns.first + k, rows.first));
          all[2].push_back(grid_vertex(columns.last - k, rows.last));
        }
        for (unsigned int k = 0; k < rows.last - rows.first; ++k) {
          all[1].push_back(grid_vertex(columns.last, rows.first + k));
          all[3].push_back(grid_vertex(columns.first, rows.last - k));
        }
        return all;
      }

      void add_rings(const double radius)
      {
        // Each side of the rectangle faces an arc of the hole, which is divided evenly.
        // The hole's point circle[k] is joined by a straight line to the vertex
        // outline[k].
        Vertices outline;
        std::vector<PlanePoint> circle;
        const std::array<Vertices, 4> all = sides();
        for (unsigned int side = 0; side < 4; ++side) {
          const PlanePoint start = points[all[side].front()];
          const double arc = std::arg(points[all[(side + 1) % 4].front()] / start);
          for (unsigned int k = 0; k < all[side].size(); ++k) {
            outline.push_back(all[side][k]);
            circle.push_back(
                std::polar(radius, std::arg(start) + arc * k / all[side].size()));
          }
        }

        // The cells of a polar grid with n cells in a ring are square if the radius grows
        // by the factor exp(2π/n) from one ring to the next. `growth` is the factor from
        // the hole to the rectangle, and share_of(ring) the fraction of that way at which
        // a ring starts.
        const unsigned int n = outline.size();
        const double growth = std::abs(points[outline.front()]) / (std::sqrt(2) * radius);
        const auto n_rings =
            unsigned(std::max(1., std::ceil(std::log(growth) * n / (2 * M_PI))));
        const auto share_of = [&](const double ring) {
          return (std::pow(growth, ring / n_rings) - 1) / (growth - 1);
        };

        const unsigned int first = points.size();
        for (unsigned int ring = 0; ring < n_rings; ++ring)
          for (unsigned int k = 0; k < n; ++k)
            points.push_back(circle[k] +
                             share_of(ring) * (points[outline[k]] - circle[k]));
        const auto vertex = [&](const unsigned int ring, const unsigned int k) {
          return ring == n_rings ? outline[k % n] : first + ring * n + k % n;
        };
        for (unsigned int ring = 0; ring < n_rings; ++ring)
          for (unsigned int k = 0; k < n; ++k) {
            const PlanePoint chord_middle = (circle[k] + circle[(k + 1) % n]) / 2.;
            const PlanePoint bulge = (radius / std::abs(chord_middle) - 1) * chord_middle;
            cells.push_back(
                {{vertex(ring, k), vertex(ring + 1, k), vertex(ring + 1, k + 1),
                  vertex(ring, k + 1)},
                 {(1 - share_of(ring)) * bulge, (1 - share_of(ring + 1)) * bulge},
                 ring == 0});
          }
      }

      const GridLines &columns;
      const GridLines &rows;
      std::map<std::pair<unsigned int, unsigned int>, unsigned int> grid_vertices;
    };

    /// Records the bulges of a cell in a ring, and of those of its edges and faces that
    /// run around the hole. `bulges` holds the bulges of the inner edge, which joins the
    /// local vertices 0 and 3, and of the outer edge, which joins 1 and 2. The two radial
    /// edges stay straight. In 3D, the vertices 4 to 7 repeat this pattern.
    void curve_cell(const Entity &cell,
                    const std::array<Triple, 2> &bulges,
                    MeshDescription &mesh)
    {
      const ShapeFacts &facts = facts_of(cell.shape);
      std::vector<Entity> parts = facts.edges;
      parts.insert(parts.end(), facts.faces.begin(), facts.faces.end());
      parts.push_back({cell.shape, facts.lexicographic});
      for (const Entity &part : parts) {
        Triple mean{};
        std::set<bool> ends;
        for (const unsigned int vertex : part.vertices) {
          const bool is_outer = vertex % 4 == 1 || vertex % 4 == 2;
          mean = plus_multiple(mean, 1. / part.vertices.size(), bulges[is_outer ? 1 : 0]);
          ends.insert(vertex % 4 >= 2);
        }
        if (ends.size() == 2 && !vanishes(mean))
          mesh.bulges[cell.part(part).key()] = mean;
      }
    }

    /// Adds each face of the cell that lies in a side of the box to that side's boundary.
    void add_to_sides(const Entity &cell, const Triple &size, MeshDescription &mesh)
    {
      for (const Entity &local : facts_of(cell.shape).faces)
        for (unsigned int side = 0; side < 2 * mesh.dimension; ++side) {
          const Entity face = cell.part(local);
          const auto lies_on_side = [&](const unsigned int vertex) {
            return mesh.vertices[vertex][side / 2] == (side % 2) * size[side / 2];
          };
          if (std::all_of(face.vertices.begin(), face.vertices.end(), lies_on_side))
            mesh.boundaries[side].parts.push_back(face);
        }
    }
  } // namespace

  MeshDescription make_holed_box(const Triple &size,
                                 const std::array<unsigned int, 3> &subdivisions,
                                 const unsigned int axis,
                                 const double diameter)
  {
    // The plane normal to the hole has the axes a and b. As (a, b, axis) is right-handed,
    // cells that are anticlockwise in this plane are positively oriented.
    const unsigned int a = (axis + 1) % 3;
    const unsigned int b = (axis + 2) % 3;
    assert(diameter > 0 && diameter < std::min(size[a], size[b]) &&
           "The hole has to lie within the box.");
    const double width = size[a] / subdivisions[a];
    const double height = size[b] / subdivisions[b];
    const double square =
        std::min({2 * std::max(diameter, std::min(width, height)), size[a], size[b]});
    const GridLines columns(size[a], width, square);
    const GridLines rows(size[b], height, square);
    const HoledRectangle plane(columns, rows, diameter / 2);
    const auto in_space = [&](const PlanePoint &point, const double depth) {
      Triple result{};
      result[a] = point.real();
      result[b] = point.imag();
      result[axis] = depth;
      return result;
    };

    MeshDescription mesh;
    mesh.dimension = subdivisions[2] == 0 ? 2 : 3;
    mesh.is_second_order = true;
    for (unsigned int side = 0; side <= 2 * mesh.dimension; ++side)
      mesh.boundaries.push_back(
          {{static_cast<int>(side), side < 2 * mesh.dimension ? box_sides[side] : "hole"},
           {}});

    const unsigned int n_layers = subdivisions[axis];
    for (unsigned int layer = 0; layer <= n_layers; ++layer)
      for (const PlanePoint &point : plane.points)
        mesh.vertices.push_back(
            in_space(point + PlanePoint(size[a], size[b]) / 2.,
                     layer == n_layers ? size[axis] : size[axis] * layer / n_layers));

    for (unsigned int layer = 0; layer < std::max(n_layers, 1U); ++layer)
      for (const auto &[vertices, bulges, touches_hole] : plane.cells) {
        Entity cell{cube_of(mesh.dimension), {}};
        for (unsigned int k = 0; k < facts_of(cell.shape).n_vertices; ++k)
          cell.vertices.push_back(vertices[k % 4] +
                                  (layer + k / 4) * plane.points.size());
        curve_cell(cell, {in_space(bulges[0], 0), in_space(bulges[1], 0)}, mesh);
        add_to_sides(cell, size, mesh);
        if (touches_hole)
          mesh.boundaries.back().parts.push_back(
              cell.part(facts_of(cell.shape).faces[0]));
        mesh.cells.push_back({cell});
      }
    return mesh;
  }
} // namespace kinkband
