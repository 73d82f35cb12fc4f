#include <kinkband/base/collective.h>
#include <kinkband/discretization/periodic_pairs.h>
#include <kinkband/discretization/triangulation.h>

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_tools.h>
#include <deal.II/grid/manifold.h>

namespace kinkband
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    Point<dim> to_point(const Triple &triple)
    {
      Point<dim> point;
      for (unsigned int j = 0; j < dim; ++j)
        point[j] = triple[j];
      return point;
    }

    template <int dim>
    void create_cells(const MeshDescription &mesh,
                      const std::vector<Triple> &vertices,
                      Triangulation<dim> &triangulation)
    {
      std::vector<Point<dim>> points(vertices.size());
      std::transform(vertices.begin(), vertices.end(), points.begin(), to_point<dim>);

      const bool triangles = mesh.cells.front().vertices.size() == 3;
      std::vector<CellData<dim>> cells(mesh.cells.size());
      for (std::size_t c = 0; c < cells.size(); ++c) {
        cells[c].material_id = mesh.cells[c].material;
        cells[c].vertices = mesh.cells[c].vertices;
        // Gmsh goes around each quadrilateral; deal.II counts lexicographically.
        for (unsigned int v = 2; v + 1 < cells[c].vertices.size(); v += 4)
          std::swap(cells[c].vertices[v], cells[c].vertices[v + 1]);
      }
      if (!triangles)
        GridTools::consistently_order_cells(cells);
      triangulation.create_triangulation(points, cells, SubCellData());
    }

    template <int dim>
    std::vector<std::vector<unsigned int>> tag_faces(const MeshDescription &mesh,
                                                     Triangulation<dim> &triangulation)
    {
      std::vector<std::vector<unsigned int>> sets;
      std::map<std::set<unsigned int>, types::manifold_id> tags;
      for (const auto &face : mesh.faces) {
        const types::manifold_id tag =
            std::find(sets.begin(), sets.end(), face.boundaries) - sets.begin();
        if (tag == sets.size()) {
          sets.push_back(face.boundaries);
          triangulation.set_manifold(tag, FlatManifold<dim>());
        }
        tags[{face.vertices.begin(), face.vertices.end()}] = tag;
      }

      for (const auto &face : triangulation.active_face_iterators()) {
        std::set<unsigned int> vertices;
        for (const unsigned int v : face->vertex_indices())
          vertices.insert(face->vertex_index(v));
        if (const auto tag = tags.find(vertices); tag != tags.end())
          face->set_manifold_id(tag->second);
      }
      return sets;
    }

    template <int dim>
    void collect_faces(const PeriodicPair &pair, NamedTriangulation<dim> &mesh)
    {
      for (const auto &face : mesh.triangulation->active_face_iterators())
        if (face->at_boundary() && face->manifold_id() != numbers::flat_manifold_id) {
          const auto &set = mesh.boundary_sets[face->manifold_id()];
          face->set_boundary_id(std::count(set.begin(), set.end(), pair.first) +
                                2 * std::count(set.begin(), set.end(), pair.second));
        }

      const Tensor<1, dim> offset = to_point<dim>(pair.offset);
      unsigned int axis = 0;
      for (unsigned int j = 1; j < dim; ++j)
        axis = std::abs(offset[j]) > std::abs(offset[axis]) ? j : axis;
      const Triangulation<dim> &triangulation = *mesh.triangulation;
      GridTools::collect_periodic_faces(triangulation, 1, 2, axis, mesh.periodic_faces,
                                        offset);
    }
  } // namespace

  template <int dim>
  NamedTriangulation<dim>::NamedTriangulation(const Parameters &parameters,
                                              MPI_Comm communicator)
  {
    std::vector<Triple> vertices = parameters.mesh.vertices;
    std::vector<PeriodicPair> pairs;
    on_all_ranks(communicator,
                 [&] { pairs = match_periodic_boundaries(parameters, vertices); });

    const bool triangles = parameters.element == Element::P1;
    using Shared = parallel::shared::Triangulation<dim>;
    if (triangles)
      triangulation = std::make_unique<Shared>(communicator, Triangulation<dim>::none,
                                               false, Shared::partition_zorder);
    else
      triangulation =
          std::make_unique<parallel::distributed::Triangulation<dim>>(communicator);

    create_cells(parameters.mesh, vertices, *triangulation);
    boundary_sets = tag_faces(parameters.mesh, *triangulation);
    for (const PeriodicPair &pair : pairs)
      collect_faces(pair, *this);
    // The ghost layer must reach across periodic faces. A shared mesh has all cells.
    if (!periodic_faces.empty() && !triangles)
      triangulation->add_periodicity(periodic_faces);
    triangulation->refine_global(parameters.mesh.refinements);
  }

  template <int dim>
  NamedTriangulation<dim>::~NamedTriangulation() = default;

  template class NamedTriangulation<2>;
  template class NamedTriangulation<3>;
} // namespace kinkband
