#include <kinkband/input/text.h>
#include <kinkband/mesh/box.h>
#include <kinkband/mesh/gmsh.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace kinkband
{
  namespace
  {
    using Vertices = std::vector<unsigned int>;

    Vertices sorted(Vertices vertices)
    {
      std::sort(vertices.begin(), vertices.end());
      return vertices;
    }

    /// The determinant of the unit edges that leave a corner.
    double corner_volume(const std::vector<Triple> &points,
                         const Vertices &cell,
                         const unsigned int corner)
    {
      const unsigned int ring = std::min<std::size_t>(cell.size(), 4);
      const unsigned int level = corner / 4 * 4;
      const auto edge = [&](const unsigned int to) {
        const Triple &a = points[cell[corner]];
        const Triple &b = points[cell[to]];
        const double length = std::hypot(b[0] - a[0], b[1] - a[1], b[2] - a[2]);
        return Triple{(b[0] - a[0]) / length, (b[1] - a[1]) / length,
                      (b[2] - a[2]) / length};
      };
      const Triple a = edge(level + (corner + 1) % ring);
      const Triple b = edge(level + (corner + ring - 1) % ring);
      const Triple c = cell.size() == 8 ? edge(corner ^ 4) : Triple{0, 0, 1};
      return (level == 0 ? 1 : -1) *
             (c[0] * (a[1] * b[2] - a[2] * b[1]) + c[1] * (a[2] * b[0] - a[0] * b[2]) +
              c[2] * (a[0] * b[1] - a[1] * b[0]));
    }

    /// False if the cell has no one orientation.
    bool orient(const std::vector<Triple> &points, Vertices &cell)
    {
      if (corner_volume(points, cell, 0) < 0)
        for (auto ring = cell.begin(); ring < cell.end();
             ring += std::min<std::size_t>(cell.size(), 4))
          std::reverse(ring + 1, ring + std::min<std::size_t>(cell.size(), 4));
      for (unsigned int corner = 0; corner < cell.size(); ++corner)
        if (!(corner_volume(points, cell, corner) > 1e-10))
          return false;
      return true;
    }

    class MeshBuilder
    {
    public:
      MeshBuilder(const GmshFile &file,
                  const unsigned int dim,
                  std::vector<MeshRegion> &regions)
          : file(file)
          , dim(dim)
          , vertex_of(file.nodes.size(), unused)
      {
        std::map<int, Vertices> region_cells;
        for (const GmshFile::Element &element : file.elements)
          if (element.dimension > dim)
            fail(element, "the mesh is three-dimensional, but Dimension is 2",
                 "Set Dimension = 3.");
        for (const GmshFile::Element &element : file.elements)
          if (element.dimension == dim) {
            const unsigned int cell = add_cell(element);
            for (const int number : element.groups)
              region_cells[number].push_back(cell);
          }
        if (mesh.cells.empty())
          throw InputError(file.name,
                           "the mesh has no cells of dimension " + std::to_string(dim),
                           "Check Dimension, that the file is complete, and that the "
                           "body is in a physical group.");
        for (auto &[number, cells] : region_cells)
          regions.push_back({group(dim, number), std::move(cells)});
        add_faces();
        for (Triple &vertex : mesh.vertices)
          vertex[2] = dim == 2 ? 0 : vertex[2];
      }

      MeshDescription mesh;

    private:
      static constexpr unsigned int unused = -1;

      [[noreturn]] void fail(const GmshFile::Element &element,
                             const std::string &cause,
                             const std::string &remedy) const
      {
        throw InputError(file.name + ':' + std::to_string(element.line), cause, remedy);
      }

      MeshGroup group(const unsigned int dimension, const int number) const
      {
        const auto name = file.group_names.find({dimension, number});
        return {number, name == file.group_names.end() || name->second.empty()
                            ? std::to_string(number)
                            : name->second};
      }

      /// Version 2.2 repeats a cell for each of its groups.
      unsigned int add_cell(const GmshFile::Element &element)
      {
        const auto [known, is_new] =
            cell_of.try_emplace(sorted(element.nodes), mesh.cells.size());
        if (!is_new)
          return known->second;
        if (!mesh.cells.empty() && mesh.cells[0].vertices.size() != element.nodes.size())
          fail(element, "the mesh mixes triangles and quadrilaterals",
               "Use one shape: set Mesh.SubdivisionAlgorithm = 1, or do not recombine.");

        Vertices cell;
        for (const unsigned int node : element.nodes) {
          if (vertex_of[node] == unused) {
            vertex_of[node] = mesh.vertices.size();
            mesh.vertices.push_back(file.nodes[node]);
          }
          cell.push_back(vertex_of[node]);
          const Triple &a = mesh.vertices[cell.front()];
          const Triple &b = file.nodes[node];
          if (dim == 2 &&
              std::abs(b[2] - a[2]) > 1e-8 * std::hypot(b[0] - a[0], b[1] - a[1]))
            fail(element, "the mesh does not lie in the x-y plane",
                 "Draw it there, or set Dimension = 3 for a solid.");
        }
        if (!orient(mesh.vertices, cell))
          fail(element, "this cell is degenerate, tangled or not convex",
               "Refine or smooth the mesh there.");

        for (Vertices face : faces_of_cell(cell.size())) {
          for (unsigned int &corner : face)
            corner = cell[corner];
          if (++n_cells_at[sorted(face)] > 2)
            fail(element, "cells overlap here",
                 "Remove the duplicate surface or volume.");
        }
        mesh.cells.push_back({cell});
        return known->second;
      }

      void add_faces()
      {
        std::map<int, std::set<Vertices>> faces_of_group;
        for (const GmshFile::Element &element : file.elements) {
          if (element.dimension + 1 != dim || element.groups.empty())
            continue;
          Vertices face = element.nodes;
          for (unsigned int &node : face)
            node = vertex_of[node];
          if (n_cells_at.count(sorted(face)) == 0)
            fail(element,
                 "this part of '" + group(dim - 1, element.groups[0]).name +
                     "' is not a face of any cell",
                 "Embed it in the body, or take it out of the physical group.");
          for (const int number : element.groups)
            faces_of_group[number].insert(sorted(face));
        }

        std::map<Vertices, Vertices> boundaries_of;
        std::set<std::string> names;
        for (const auto &[number, faces] : faces_of_group) {
          for (const Vertices &face : faces)
            boundaries_of[face].push_back(mesh.boundaries.size());
          mesh.boundaries.push_back(group(dim - 1, number));
          if (const std::string &name = mesh.boundaries.back().name;
              !names.insert(folded(name)).second)
            throw InputError(file.name, "two boundaries are named '" + name + "'",
                             "Merge or rename them; letter case does not count.");
        }
        for (const auto &[face, boundaries] : boundaries_of)
          mesh.faces.push_back({face, boundaries});
      }

      const GmshFile &file;
      const unsigned int dim;
      Vertices vertex_of;
      std::map<Vertices, unsigned int> cell_of;
      std::map<Vertices, unsigned int> n_cells_at;
    };
  } // namespace

  MeshDescription describe_mesh(const GmshFile &file,
                                const unsigned int dimension,
                                std::vector<MeshRegion> &regions)
  {
    return MeshBuilder(file, dimension, regions).mesh;
  }
} // namespace kinkband
