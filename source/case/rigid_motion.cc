#include <kinkband/case/checks.h>
#include <kinkband/mesh/geometry.h>
#include <kinkband/mesh/pieces.h>

#include <set>

namespace kinkband
{
  namespace
  {
    /// Three translate along an axis, and three rotate about one.
    constexpr unsigned int n_motions = 6;

    /// The square of a lever arm, in sizes of the piece, that holds nothing.
    constexpr double least_pivot = 1e-11;

    /// The squares by which rigid motions of the pieces would break what holds them.
    class Restraints
    {
    public:
      explicit Restraints(const MeshDescription &mesh)
          : mesh(mesh)
          , pieces(mesh, FaceList(mesh))
          , piece_at(mesh.vertices.size(), pieces.count)
          , rows(n_motions * pieces.count)
      {
        std::vector<Vertices> vertices(pieces.count);
        for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
          for (const unsigned int vertex : mesh.cells[cell].vertices) {
            const unsigned int piece = pieces.of_cell[cell];
            if (piece_at[vertex] == piece)
              continue;
            vertices[piece].push_back(vertex);
            if (piece_at[vertex] < pieces.count)
              hinges.emplace(vertex, piece);
            else
              piece_at[vertex] = piece;
          }
        for (const Vertices &own : vertices)
          boxes.push_back(bounding_box(mesh, own));
        for (const auto &[vertex, piece] : hinges)
          tie({vertex, piece}, place_of(vertex));
      }

      /// A vertex, as a part of one piece.
      using Place = std::pair<unsigned int, unsigned int>;

      Place place_of(const unsigned int vertex) const
      {
        return {vertex, piece_at[vertex]};
      }

      void hold(const unsigned int vertex, const Triple &direction)
      {
        Row row;
        add_motions(place_of(vertex), direction, row);
        add_square(row);
      }

      void tie(const Place &first, const Place &second)
      {
        for (unsigned int j = 0; j < mesh.dimension; ++j) {
          Triple axis{};
          axis[j] = 1;
          Row row;
          add_motions(first, axis, row);
          add_motions(second, moved({}, -1, axis), row);
          add_square(row);
        }
      }

      /// A motion is free when it breaks only what the earlier ones can make up for.
      void check(const Origin &origin)
      {
        std::vector<double> sizes;
        for (unsigned int i = 0; i < rows.size(); ++i)
          sizes.push_back(std::max(rows[i][i], 1.));
        for (unsigned int i = 0; i < rows.size(); ++i) {
          if (const unsigned int motion = i % n_motions;
              mesh.dimension == 2 && motion >= 2 && motion != 5)
            continue;
          const double pivot = rows[i][i];
          if (pivot < least_pivot * sizes[i])
            refuse(i / n_motions, i % n_motions, origin);
          for (auto a = rows[i].upper_bound(i); a != rows[i].end(); ++a)
            for (auto b = a; b != rows[i].end(); ++b)
              rows[a->first][b->first] -= a->second * b->second / pivot;
        }
      }

    private:
      using Row = std::map<unsigned int, double>;

      void add_motions(const Place &place, const Triple &direction, Row &row) const
      {
        const auto &[lower, upper] = boxes[place.second];
        const Triple moment =
            cross(moved(mesh.vertices[place.first], -1, lower), direction);
        for (unsigned int j = 0; j < 3; ++j) {
          row[n_motions * place.second + j] += direction[j];
          row[n_motions * place.second + 3 + j] += moment[j] / distance(lower, upper);
        }
      }

      void add_square(const Row &row)
      {
        for (auto a = row.begin(); a != row.end(); ++a)
          for (auto b = a; b != row.end() && a->second != 0; ++b)
            if (b->second != 0)
              rows[a->first][b->first] += a->second * b->second;
      }

      [[noreturn]] void refuse(const unsigned int piece,
                               const unsigned int motion,
                               const Origin &origin) const
      {
        const std::string axis(1, "xyz"[motion % 3]);
        const bool is_whole = pieces.count == 1;
        const std::string body =
            is_whole ? "the body"
                     : "the mesh has " + std::to_string(pieces.count) +
                           " pieces that share no faces, and the one between " +
                           point_text(boxes[piece][0], mesh.dimension) + " and " +
                           point_text(boxes[piece][1], mesh.dimension);
        throw InputError(origin,
                         "the supports leave a rigid-body motion free: " + body +
                             " can " +
                             (motion < 3 ? "translate along " : "rotate about ") + axis,
                         "Set 'Displacement " + (motion < 3 ? axis : "x', 'y' or 'z") +
                             "' on a boundary or a Point that stops this motion" +
                             (is_whole ? "."
                                       : ", or join the pieces (in Gmsh, with Coherence "
                                         "or BooleanFragments)."));
      }

      const MeshDescription &mesh;
      const Pieces pieces;
      Vertices piece_at; ///< The first that has each vertex.
      std::set<Place> hinges;
      std::vector<std::array<Triple, 2>> boxes;
      std::vector<Row> rows; ///< The upper triangle.
    };
  } // namespace

  void check_rigid_motion(const Parameters &parameters)
  {
    const MeshDescription &mesh = parameters.mesh;
    Restraints restraints(mesh);
    for (const BoundaryParameters &boundary : parameters.boundaries)
      for (unsigned int j = 0; j < mesh.dimension; ++j) {
        Triple axis{};
        axis[j] = 1;
        if (boundary.displacement[j])
          for (const unsigned int vertex : mesh.boundaries[boundary.boundary].vertices())
            restraints.hold(vertex, axis);
      }
    // Whether a wall holds depends on the loads, so the run has to show that.
    for (const WallParameters &wall : parameters.walls)
      for (const unsigned int boundary : wall.touches)
        for (const unsigned int vertex : mesh.boundaries[boundary].vertices())
          for (const Triple &axis : {Triple{1, 0, 0}, Triple{0, 1, 0}, Triple{0, 0, 1}})
            restraints.hold(vertex, axis);
    for (const PeriodicPair &pair : mesh.periodic_pairs)
      for (const auto &[vertex, image] : pair.images)
        restraints.tie(restraints.place_of(vertex), restraints.place_of(image));
    restraints.check(parameters.origin);
  }
} // namespace kinkband
