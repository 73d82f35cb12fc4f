#include <kinkband/case/checks.h>
#include <kinkband/mesh/geometry.h>
#include <kinkband/mesh/pieces.h>

#include <set>

namespace kinkband
{
  namespace
  {
    /// The rigid motions of one piece. Motions 0 to 2 are the translations along x, y and
    /// z, and 3 to 5 the rotations about these axes. In 2D only 0, 1 and 5 exist.
    constexpr unsigned int n_motions = 6;

    /// A motion counts as free if its pivot is below this fraction of its diagonal entry,
    /// or of 1 if that is larger. The pivot of a rotation is a sum of squared lever arms,
    /// relative to the size of the piece.
    constexpr double least_pivot = 1e-11;

    /// Finds rigid motions that no support prevents.
    ///
    /// The mesh may consist of several *pieces*, which share no faces. Let q hold the
    /// amplitudes of the rigid motions of all pieces. Each support, and each tie between
    /// two vertices, is a linear constraint r·q = 0. A free motion is then a null vector
    /// of the matrix A = Σ r rᵀ. hold() and tie() add to A, and check() looks for a zero
    /// pivot by Gaussian elimination.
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

      /// A vertex and the piece with which it moves. A vertex that several pieces share
      /// has one Place for each of them.
      using Place = std::pair<unsigned int, unsigned int>;

      Place place_of(const unsigned int vertex) const
      {
        return {vertex, piece_at[vertex]};
      }

      /// Adds the constraint that the vertex does not move along `direction`.
      void hold(const unsigned int vertex, const Triple &direction)
      {
        Row row;
        add_motions(place_of(vertex), direction, row);
        add_square(row);
      }

      /// Adds the constraints that two places have the same displacement.
      void tie(const Place &first, const Place &second)
      {
        for (unsigned int j = 0; j < mesh.dimension; ++j) {
          Triple axis{};
          axis[j] = 1;
          Row row;
          add_motions(first, axis, row);
          add_motions(second, plus_multiple({}, -1, axis), row);
          add_square(row);
        }
      }

      /// Eliminates the motions in turn, and throws at the first zero pivot. Such a pivot
      /// means that this motion, combined with some of the earlier ones, violates no
      /// constraint.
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
      /// A sparse row. The key is n_motions · piece + motion.
      using Row = std::map<unsigned int, double>;

      /// Adds to `row` how far each rigid motion of the piece moves the place along
      /// `direction`. Rotations are about the lower corner of the piece's bounding box.
      /// They are divided by its diagonal, to be comparable with the translations.
      void add_motions(const Place &place, const Triple &direction, Row &row) const
      {
        const auto &[lower, upper] = boxes[place.second];
        const Triple moment =
            cross(plus_multiple(mesh.vertices[place.first], -1, lower), direction);
        for (unsigned int j = 0; j < 3; ++j) {
          row[n_motions * place.second + j] += direction[j];
          row[n_motions * place.second + 3 + j] += moment[j] / distance(lower, upper);
        }
      }

      /// Adds the outer product r rᵀ of a constraint to the matrix A.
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
      Vertices piece_at;      ///< For each vertex, the first piece that contains it.
      std::set<Place> hinges; ///< Shared vertices, in each piece but the first.
      std::vector<std::array<Triple, 2>> boxes; ///< The bounding box of each piece.
      std::vector<Row> rows;                    ///< The upper triangle of A.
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
    // Whether a wall holds the body depends on the loads, which only the run can show. So
    // the boundaries that a wall may touch count as fully held here.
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
