#include <kinkband/mesh/box.h>
#include <kinkband/mesh/box_rows.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace kinkband
{
  namespace
  {
    using GridIndex = std::array<unsigned int, 3>;

    /// Converts between the grid index (i, j, k) of a vertex or a cell and its number,
    /// with x running fastest as in make_box(). `counts` is the number of items along
    /// each axis.
    struct Numbering
    {
      GridIndex counts;

      std::uint64_t operator()(const GridIndex &at) const
      {
        return at[0] + std::uint64_t(counts[0]) * (at[1] + counts[1] * at[2]);
      }

      GridIndex index_of(const std::uint64_t number) const
      {
        return {unsigned(number % counts[0]), unsigned(number / counts[0] % counts[1]),
                unsigned(number / counts[0] / counts[1])};
      }

      std::uint64_t size() const
      {
        return std::uint64_t(counts[0]) * counts[1] * counts[2];
      }
    };

    Numbering cell_numbering(const GridIndex &subdivisions)
    {
      return {{subdivisions[0], subdivisions[1], std::max(subdivisions[2], 1U)}};
    }

    Numbering vertex_numbering(const GridIndex &subdivisions)
    {
      return {{subdivisions[0] + 1, subdivisions[1] + 1, subdivisions[2] + 1}};
    }

    GridIndex subdivisions_of(const BoxRows &rows)
    {
      return {unsigned(rows.levels[0].size()), unsigned(rows.levels[1].size()),
              unsigned(rows.levels[2].size())};
    }

    /// Relates two grids: the coarse one of the original box, and the fine one whose rows
    /// BoxRows describes. Each grid plane of the coarse box is also a plane of the fine
    /// grid.
    class GradedGrid
    {
    public:
      GradedGrid(const BoxRows &rows, const MeshDescription &box)
          : coarse(vertex_numbering(box.subdivisions))
          , fine(vertex_numbering(subdivisions_of(rows)))
      {
        for (unsigned int axis = 0; axis < 3; ++axis) {
          planes[axis] = {0};
          for (const int level : rows.levels[axis])
            planes[axis].push_back(planes[axis].back() +
                                   std::ldexp(1, -level - int(box.refinements)));
        }
      }

      /// The position of a fine grid plane along an axis, in units of the coarse cells'
      /// width. For example, 2.5 is the middle of the third coarse row.
      double coordinate(const unsigned int axis, const unsigned int plane) const
      {
        return planes[axis][plane];
      }

      /// The index in the fine grid of a vertex of the coarse box.
      GridIndex planes_at(const unsigned int coarse_vertex) const
      {
        GridIndex at = coarse.index_of(coarse_vertex);
        for (unsigned int axis = 0; axis < 3; ++axis)
          at[axis] =
              std::lower_bound(planes[axis].begin(), planes[axis].end(), at[axis]) -
              planes[axis].begin();
        return at;
      }

      /// Returns the pieces into which the fine grid cuts a face, an edge or a point of
      /// the coarse box, with the vertex numbers of the fine grid. Each piece orders its
      /// vertices as `whole` does, and so has the same orientation.
      std::vector<Entity> cut(const Entity &whole) const
      {
        const auto [first, last] =
            std::minmax_element(whole.vertices.begin(), whole.vertices.end());
        const GridIndex low = planes_at(*first);
        const GridIndex high = planes_at(*last);
        Numbering pieces{};
        for (unsigned int axis = 0; axis < 3; ++axis)
          pieces.counts[axis] = std::max(high[axis] - low[axis], 1U);

        std::vector<Entity> entities(pieces.size(), whole);
        for (std::size_t piece = 0; piece < entities.size(); ++piece)
          for (unsigned int &vertex : entities[piece].vertices) {
            GridIndex at = planes_at(vertex);
            for (unsigned int axis = 0; axis < 3; ++axis)
              at[axis] = low[axis] + pieces.index_of(piece)[axis] +
                         (at[axis] > low[axis] ? 1 : 0);
            vertex = fine(at);
          }
        return entities;
      }

      const Numbering coarse; ///< Numbers the vertices of the coarse box.
      const Numbering fine;   ///< Numbers the vertices of the fine grid.

    private:
      std::array<std::vector<double>, 3> planes; ///< The values of coordinate().
    };
  } // namespace

  BoxRows::BoxRows(const MeshDescription &box)
  {
    for (unsigned int axis = 0; axis < 3; ++axis)
      levels[axis].resize(box.subdivisions[axis] << box.refinements);
  }

  std::uint64_t BoxRows::n_cells() const
  {
    return cell_numbering(subdivisions_of(*this)).size();
  }

  GridIndex BoxRows::rows_of(const std::uint64_t cell) const
  {
    return cell_numbering(subdivisions_of(*this)).index_of(cell);
  }

  std::uint64_t BoxRows::cell_in(const GridIndex &rows) const
  {
    return cell_numbering(subdivisions_of(*this))(rows);
  }

  void BoxRows::balance(Flags &flags) const
  {
    for (unsigned int axis = 0; axis < 3; ++axis) {
      // A difference of two levels is a factor of four in width. One sweep in each
      // direction passes the flags on from row to row.
      const auto follow = [&](const std::size_t row, const std::size_t neighbour) {
        if (levels[axis][neighbour] + flags[axis][neighbour] > levels[axis][row] + 2U)
          flags[axis][row] = 1;
      };
      for (std::size_t row = 1; row < levels[axis].size(); ++row)
        follow(row, row - 1);
      for (std::size_t row = levels[axis].size(); row-- > 1;)
        follow(row - 1, row);
    }
  }

  BoxRows BoxRows::halved(const Flags &flags) const
  {
    BoxRows finer;
    for (unsigned int axis = 0; axis < 3; ++axis)
      for (std::size_t row = 0; row < levels[axis].size(); ++row)
        finer.levels[axis].insert(finer.levels[axis].end(), 1 + flags[axis][row],
                                  levels[axis][row] + flags[axis][row]);
    return finer;
  }

  MeshDescription BoxRows::describe(const MeshDescription &box) const
  {
    const GradedGrid grid(*this, box);
    const Triple &size = box.vertices.back();
    MeshDescription mesh = make_box(size, subdivisions_of(*this));
    for (std::size_t vertex = 0; vertex < mesh.vertices.size(); ++vertex)
      for (unsigned int axis = 0; axis < box.dimension; ++axis)
        mesh.vertices[vertex][axis] =
            size[axis] * grid.coordinate(axis, grid.fine.index_of(vertex)[axis]) /
            box.subdivisions[axis];

    mesh.n_colours = box.n_colours;
    for (std::size_t index = 0; index < mesh.cells.size(); ++index) {
      MeshDescription::Cell &cell = mesh.cells[index];
      GridIndex at = rows_of(index);
      for (unsigned int axis = 0; axis < box.dimension; ++axis) {
        cell.levels[axis] = levels[axis][at[axis]];
        // Rounding the fine row's position down gives the coarse row that holds it.
        at[axis] = grid.coordinate(axis, at[axis]);
      }
      const MeshDescription::Cell &parent =
          box.cells[cell_numbering(box.subdivisions)(at)];
      cell.material = parent.material;
      cell.colour = parent.colour;
    }

    mesh.boundaries = box.boundaries;
    for (MeshBoundary &boundary : mesh.boundaries)
      for (const Entity &whole : std::exchange(boundary.parts, {}))
        for (Entity &piece : grid.cut(whole))
          boundary.parts.push_back(std::move(piece));

    // The two boundaries of a periodic pair are opposite sides of the box, so the numbers
    // of a vertex and of its image differ by the same `shift` for all vertices.
    mesh.periodic_pairs = box.periodic_pairs;
    for (PeriodicPair &pair : mesh.periodic_pairs) {
      const auto [vertex, image] = *pair.images.begin();
      const unsigned int shift =
          grid.fine(grid.planes_at(image)) - grid.fine(grid.planes_at(vertex));
      pair.images.clear();
      for (const unsigned int own : mesh.boundaries[pair.first].vertices())
        pair.images[own] = own + shift;
    }
    return mesh;
  }
} // namespace kinkband
