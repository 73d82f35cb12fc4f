#include <kinkband/base/collective.h>
#include <kinkband/space/triangulation.h>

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
    void create_cells(const MeshDescription &mesh, Triangulation<dim> &triangulation)
    {
      std::vector<Point<dim>> points(mesh.vertices.size());
      std::transform(mesh.vertices.begin(), mesh.vertices.end(), points.begin(),
                     to_point<dim>);

      const Shape shape = mesh.cells.front().shape;
      std::vector<CellData<dim>> cells(mesh.cells.size());
      for (std::size_t c = 0; c < cells.size(); ++c) {
        cells[c].material_id = mesh.cells[c].material;
        cells[c].vertices =
            mesh.cells[c].part({shape, facts_of(shape).lexicographic}).vertices;
      }
      if (!facts_of(shape).is_simplex())
        GridTools::consistently_order_cells(cells);
      triangulation.create_triangulation(points, cells, SubCellData());
    }

    /// Sets the manifold ids of the named faces, and returns
    /// NamedTriangulation::boundary_sets.
    template <int dim>
    std::vector<std::vector<unsigned int>> tag_faces(const MeshDescription &mesh,
                                                     Triangulation<dim> &triangulation)
    {
      std::vector<std::vector<unsigned int>> sets;
      std::map<std::set<unsigned int>, types::manifold_id> tags;
      std::map<std::set<unsigned int>, std::vector<unsigned int>> boundaries_of;
      for (unsigned int b = 0; b < mesh.boundaries.size(); ++b)
        for (const Entity &part : mesh.boundaries[b].parts)
          if (mesh.is_face(part))
            boundaries_of[{part.vertices.begin(), part.vertices.end()}].push_back(b);
      for (const auto &[vertices, boundaries] : boundaries_of) {
        const types::manifold_id tag =
            std::find(sets.begin(), sets.end(), boundaries) - sets.begin();
        if (tag == sets.size()) {
          sets.push_back(boundaries);
          triangulation.set_manifold(tag, FlatManifold<dim>());
        }
        tags[vertices] = tag;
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

    /// Appends the matching faces of one periodic pair to `mesh.periodic_faces`. For
    /// deal.II's search, the pair's two sides get the boundary ids 1 and 2.
    template <int dim>
    void collect_faces(const PeriodicPair &pair, NamedTriangulation<dim> &mesh)
    {
      for (const auto &face : mesh.triangulation->active_face_iterators())
        if (face->at_boundary() && face->manifold_id() != numbers::flat_manifold_id) {
          const auto &set = mesh.boundary_sets[face->manifold_id()];
          face->set_boundary_id(std::count(set.begin(), set.end(), pair.first) +
                                2 * std::count(set.begin(), set.end(), pair.second));
        }

      // deal.II pairs two faces only if their vertices agree to 10⁻¹⁰ in all coordinates
      // but one, and a mesh file need not be that exact. The pairs of vertices are
      // already known. So for the time of the search, each vertex and its image are moved
      // to artificial points that differ in x only.
      const Triangulation<dim> &triangulation = *mesh.triangulation;
      auto &points = const_cast<std::vector<Point<dim>> &>(triangulation.get_vertices());
      const std::vector<Point<dim>> true_points = points;
      for (const auto &[vertex, image] : pair.images) {
        points[vertex] = to_point<dim>({0, double(vertex), 0});
        points[image] = to_point<dim>({1, double(vertex), 0});
      }
      GridTools::collect_periodic_faces(triangulation, 1, 2, 0, mesh.periodic_faces);
      points = true_points;
    }
  } // namespace

  template <int dim>
  NamedTriangulation<dim>::NamedTriangulation(const MeshDescription &description,
                                              MPI_Comm communicator)
      : description(description)
  {
    const bool simplices = facts_of(description.cells.front().shape).is_simplex();
    using Shared = parallel::shared::Triangulation<dim>;
    if (simplices)
      triangulation = std::make_unique<Shared>(communicator, Triangulation<dim>::none,
                                               false, Shared::partition_zorder);
    else
      triangulation =
          std::make_unique<parallel::distributed::Triangulation<dim>>(communicator);

    create_cells(description, *triangulation);
    boundary_sets = tag_faces(description, *triangulation);
    for (const PeriodicPair &pair : description.periodic_pairs)
      if (!simplices || dim == 2)
        collect_faces(pair, *this);
    // p4est has to know the periodic faces, so that the ghost layer reaches across them.
    // A shared triangulation has all cells anyway.
    if (!periodic_faces.empty() && !simplices)
      triangulation->add_periodicity(periodic_faces);
    triangulation->refine_global(description.refinements);
  }

  template <int dim>
  NamedTriangulation<dim>::~NamedTriangulation() = default;

  template class NamedTriangulation<2>;
  template class NamedTriangulation<3>;
} // namespace kinkband
