#include <kinkband/base/errors.h>
#include <kinkband/mesh/geometry.h>
#include <kinkband/mesh/split.h>

#include <algorithm>
#include <functional>
#include <utility>

namespace kinkband
{
  namespace
  {
    using Split = std::function<std::vector<Entity>(const Entity &)>;

    /// Replaces the cells and the parts of the boundaries with their pieces.
    void replace_entities(MeshDescription &mesh, const Split &split)
    {
      std::vector<MeshDescription::Cell> cells;
      std::vector<unsigned int> first_piece{0};
      for (const MeshDescription::Cell &cell : mesh.cells) {
        for (Entity &piece : split(cell)) {
          if (orient(mesh, piece) == Orientation::none)
            throw InputError(
                "Mesh/File",
                "the cell near " +
                    point_text(centroid(mesh, cell.vertices), mesh.dimension) +
                    " is too distorted or too strongly curved to be split",
                "Refine or smooth the mesh there.");
          cells.push_back({std::move(piece), cell.material, cell.colour, cell.axes});
        }
        first_piece.push_back(cells.size());
      }
      mesh.cells = std::move(cells);

      for (MeshRegion &region : mesh.regions)
        for (const unsigned int cell : std::exchange(region.cells, {}))
          for (unsigned int piece = first_piece[cell]; piece < first_piece[cell + 1];
               ++piece)
            region.cells.push_back(piece);
      for (auto *boundaries : {&mesh.boundaries, &mesh.spare_boundaries})
        for (MeshBoundary &boundary : *boundaries)
          for (const Entity &part : std::exchange(boundary.parts, {}))
            for (Entity &piece : split(part))
              boundary.parts.push_back(std::move(piece));
    }

    /// Cuts an entity into simplices. Its vertex with the lowest number is joined to the
    /// simplices of each face that does not contain that vertex. A quadrilateral face is
    /// thus always cut along the diagonal through its lowest vertex, so the two cells
    /// that share it cut it alike.
    std::vector<Entity> simplices_of(const Entity &entity)
    {
      const ShapeFacts &facts = facts_of(entity.shape);
      if (facts.is_simplex())
        return {entity};
      const unsigned int tip =
          *std::min_element(entity.vertices.begin(), entity.vertices.end());
      std::vector<Entity> pieces;
      for (const Entity &local : facts.faces)
        if (const Entity face = entity.part(local);
            std::count(face.vertices.begin(), face.vertices.end(), tip) == 0)
          for (Entity &piece : simplices_of(face)) {
            piece.vertices.insert(piece.vertices.begin(), tip);
            pieces.push_back({simplex_of(facts.dimension), piece.vertices});
          }
      return pieces;
    }

    /// Gives bulges to the diagonals of a quadrilateral or a hexahedron, and to those of
    /// a cell's quadrilateral faces, so that each passes through the curved entity's
    /// midpoint. Some of these diagonals become edges of the simplices.
    void bend_diagonals(MeshDescription &mesh, const Entity &entity)
    {
      const Vertices &v = entity.vertices;
      if (entity.shape == Shape::quadrilateral || entity.shape == Shape::hexahedron)
        for (unsigned int a = 0; a < v.size() / 2; ++a) {
          const unsigned int opposite = v.size() - 4 + (a + 2) % 4;
          set_middle(mesh, Entity{Shape::line, {v[a], v[opposite]}}.key(),
                     middle_of(mesh, entity.key()));
        }
      if (facts_of(entity.shape).dimension == 3)
        for (const Entity &face : facts_of(entity.shape).faces)
          bend_diagonals(mesh, entity.part(face));
    }

    /// Splits one entity at a time for split_into_cubes(), and adds the new vertices and
    /// bulges to the mesh. It remembers the new vertices, so that neighbours share them.
    class CubeSplitter
    {
    public:
      explicit CubeSplitter(MeshDescription &mesh)
          : mesh(mesh)
          , is_curved(!mesh.bulges.empty())
      {
      }

      std::vector<Entity> operator()(const Entity &entity)
      {
        const ShapeFacts &facts = facts_of(entity.shape);
        shape = entity.shape;
        vertices = entity.part({shape, facts.lexicographic}).vertices;
        std::vector<Entity> pieces;
        for (unsigned int corner = 0; corner < facts.n_vertices; ++corner) {
          Entity piece{cube_of(facts.dimension), {}};
          std::vector<Weights> weights;
          for (const unsigned int directions : facts_of(piece.shape).lexicographic)
            piece.vertices.push_back(
                vertex_at(weights.emplace_back(middle_from(corner, directions))));
          if (is_curved && facts.dimension == mesh.dimension)
            bend(piece, weights);
          pieces.push_back(std::move(piece));
        }
        return pieces;
      }

    private:
      /// A point of the entity that is being split, given by the values there of the
      /// linear shape functions of its vertices, in lexicographic order.
      using Weights = std::vector<double>;

      /// Returns one vertex of the piece at `corner`. Each bit of `directions` selects
      /// one of the edges that leave the corner, and the result is the midpoint of what
      /// these edges span. No bit gives the corner itself, one bit the midpoint of an
      /// edge, and all bits the centre of the entity.
      Weights middle_from(const unsigned int corner, const unsigned int directions) const
      {
        const ShapeFacts &facts = facts_of(shape);
        const auto own = facts.digits_of(corner);
        Weights weights(vertices.size(), 1);
        for (unsigned int f = 0, bit = 0; f < facts.factors.size(); ++f) {
          std::array<double, 4> is_spanned{};
          double n_spanned = 0;
          for (unsigned int digit = 0; digit < facts.factors[f]; ++digit)
            n_spanned += is_spanned[digit] =
                digit == own[f] ? 1 : directions >> bit++ & 1;
          for (unsigned int v = 0; v < weights.size(); ++v)
            weights[v] *= is_spanned[facts.digits_of(v)[f]] / n_spanned;
        }
        return weights;
      }

      /// Returns the mesh's vertex at a point from middle_from(), and creates it if it is
      /// new.
      unsigned int vertex_at(const Weights &weights)
      {
        Vertices key;
        for (unsigned int v = 0; v < weights.size(); ++v)
          if (weights[v] > 0)
            key.push_back(vertices[v]);
        if (key.size() == 1)
          return key[0];
        std::sort(key.begin(), key.end());
        const auto [known, is_new] = middles.try_emplace(key, mesh.vertices.size());
        if (is_new)
          mesh.vertices.push_back(plus_multiple(
              centroid(mesh, key), 1,
              is_curved ? bulge_at(mesh, shape, vertices, weights) : Triple()));
        return known->second;
      }

      /// Records the bulges of a piece and of its edges and faces, so that they follow
      /// the curved shape of the entity. `corners` holds the piece's vertices as Weights.
      /// Each new key contains a new vertex, so it cannot collide with the key of an old
      /// bulge, which bulge_at() still needs.
      void bend(const Entity &piece, const std::vector<Weights> &corners)
      {
        const ShapeFacts &facts = facts_of(piece.shape);
        std::vector<Entity> parts = facts.edges;
        parts.insert(parts.end(), facts.faces.begin(), facts.faces.end());
        parts.push_back({piece.shape, facts.lexicographic});
        for (const Entity &local : parts) {
          Weights mean(vertices.size());
          Triple straight{};
          for (unsigned int v = 0; v < mean.size(); ++v) {
            for (const unsigned int corner : local.vertices)
              mean[v] += corners[corner][v] / local.vertices.size();
            straight = plus_multiple(straight, mean[v], mesh.vertices[vertices[v]]);
          }
          set_middle(mesh, piece.part(local).key(),
                     plus_multiple(straight, 1, bulge_at(mesh, shape, vertices, mean)));
        }
      }

      MeshDescription &mesh;
      const bool is_curved;

      /// The new vertices. The key is that of the edge, face or cell whose midpoint a
      /// vertex is.
      std::map<Vertices, unsigned int> middles;

      /// The entity that is being split, with its vertices in lexicographic order.
      Shape shape = Shape::point;
      Vertices vertices;
    };
  } // namespace

  void split_into_simplices(MeshDescription &mesh)
  {
    if (!mesh.bulges.empty())
      for (const Entity &cell : mesh.cells)
        bend_diagonals(mesh, cell);
    replace_entities(mesh, simplices_of);
  }

  void split_into_cubes(MeshDescription &mesh)
  {
    replace_entities(mesh, CubeSplitter(mesh));
  }
} // namespace kinkband
