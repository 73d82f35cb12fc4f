#include <kinkband/mesh/periodic_pairs.h>
#include <kinkband/space/constraints.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/grid/grid_tools.h>

namespace kinkband
{
  using namespace dealii;

  namespace
  {
    using DoF = types::global_dof_index;

    /// Constrains every component of a node to the weighted sum of the same component of
    /// its masters. Here and below, a node is named by the DoF of its first component.
    void constrain(const DoF node,
                   const unsigned int node_size,
                   const std::map<DoF, double> &masters,
                   AffineConstraints<double> &constraints)
    {
      for (unsigned int c = 0; c < node_size; ++c) {
        constraints.add_line(node + c);
        for (const auto &[master, weight] : masters)
          constraints.add_entry(node + c, master + c, weight);
      }
    }

    /// Constrains two nodes to be equal, and returns their common master. A node that has
    /// been tied before is replaced by its master, so that no cycle of constraints
    /// arises.
    DoF tie(DoF first,
            DoF second,
            const unsigned int node_size,
            AffineConstraints<double> &constraints)
    {
      for (DoF *node : {&first, &second})
        while (const auto *masters = constraints.get_constraint_entries(*node))
          *node = masters->front().first;
      if (first != second)
        constrain(second, node_size, {{first, 1.}}, constraints);
      return first;
    }

    /// Ties the two sides of a periodic pair on a mesh of tetrahedra. Such a mesh is only
    /// refined uniformly, so each vertex has a partner on the other side. That partner is
    /// sought within a quarter of the shortest edge.
    template <int dim>
    void tie_vertices(const PeriodicPair &pair,
                      const NamedTriangulation<dim> &mesh,
                      const DoFHandler<dim> &dof_handler,
                      AffineConstraints<double> &constraints)
    {
      std::array<std::vector<DoF>, 2> nodes;
      std::array<std::vector<Triple>, 2> points;
      double shortest = std::numeric_limits<double>::max();
      for (const unsigned int side : {0, 1}) {
        std::set<DoF> seen;
        for (const auto &cell : dof_handler.active_cell_iterators())
          for (const auto &face : cell->face_iterators()) {
            if (face->manifold_id() == numbers::flat_manifold_id)
              continue;
            const auto &names = mesh.boundary_sets[face->manifold_id()];
            if (std::count(names.begin(), names.end(),
                           side == 0 ? pair.first : pair.second) == 0)
              continue;
            shortest = std::min(shortest, face->minimum_vertex_distance());
            for (const unsigned int v : face->vertex_indices())
              if (seen.insert(face->vertex_dof_index(v, 0)).second) {
                nodes[side].push_back(face->vertex_dof_index(v, 0));
                points[side].push_back(to_triple<dim>(face->vertex(v)));
              }
          }
      }
      const Vertices partners =
          match_points(points[0], points[1], pair.offset, shortest / 4)
              .value_or(Vertices());
      AssertThrow(!partners.empty(), ExcInternalError());
      for (std::size_t i = 0; i < partners.size(); ++i)
        tie(nodes[0][i], nodes[1][partners[i]], dof_handler.get_fe().n_components(),
            constraints);
    }

    /// The nodes on a refined edge, by their integer coordinate along the coarse edge.
    using EdgeNodes = std::map<long, DoF>;

    /// Adds the vertices of an edge and of all its descendants to `nodes`. The edge's
    /// vertices 0 and 1 have the coordinates `first` and `last`.
    template <typename Face>
    void
    collect_nodes(const Face &face, const long first, const long last, EdgeNodes &nodes)
    {
      if (!face->has_children()) {
        nodes[first] = face->vertex_dof_index(0, 0);
        nodes[last] = face->vertex_dof_index(1, 0);
        return;
      }
      const auto place_of = [&](const unsigned int vertex) {
        return vertex == face->vertex_index(0)   ? first
               : vertex == face->vertex_index(1) ? last
                                                 : (first + last) / 2;
      };
      for (const auto &child : {face->child(0), face->child(1)})
        collect_nodes(child, place_of(child->vertex_index(0)),
                      place_of(child->vertex_index(1)), nodes);
    }

    /// Ties two periodic coarse edges of a mesh of triangles. deal.II's own function
    /// assumes that both edges run in the same direction, which those of triangles need
    /// not do.
    ///
    /// Nodes that exist on both sides are tied to each other. Where one side is finer,
    /// its further nodes are interpolated linearly between the tied ones.
    template <typename Face>
    void tie_edges(const std::array<Face, 2> &faces,
                   AffineConstraints<double> &constraints)
    {
      // The coordinate along the edge runs up to 2⁴⁰, so it stays an integer for 40
      // halvings.
      constexpr long length = 1L << 40;
      const auto direction = [](const Face &face) {
        return face->vertex(1) - face->vertex(0);
      };
      const long start = direction(faces[0]) * direction(faces[1]) > 0 ? 0 : length;
      std::array<EdgeNodes, 2> sides;
      collect_nodes(faces[0], 0, length, sides[0]);
      collect_nodes(faces[1], start, length - start, sides[1]);

      EdgeNodes common;
      for (const auto &[place, node] : sides[0])
        if (const auto opposite = sides[1].find(place); opposite != sides[1].end())
          common[place] = tie(node, opposite->second, 3, constraints);
      for (const EdgeNodes &side : sides)
        for (const auto &[place, node] : side)
          if (const auto after = common.lower_bound(place); after->first != place) {
            const auto before = std::prev(after);
            const double share =
                double(place - before->first) / (after->first - before->first);
            std::map<DoF, double> masters{{before->second, 1 - share}};
            masters[after->second] += share;
            constrain(node, 3, masters, constraints);
          }
    }
  } // namespace

  template <int dim>
  void make_constraints(const NamedTriangulation<dim> &mesh,
                        const DoFHandler<dim> &dof_handler,
                        AffineConstraints<double> &constraints)
  {
    DoFTools::make_hanging_node_constraints(dof_handler, constraints);

    using DoFCell = typename DoFHandler<dim>::cell_iterator;
    std::vector<GridTools::PeriodicFacePair<DoFCell>> pairs;
    for (const auto &faces : mesh.periodic_faces) {
      auto &pair = pairs.emplace_back();
      pair.orientation = faces.orientation;
      for (unsigned int side = 0; side < 2; ++side) {
        pair.cell[side] =
            DoFCell(mesh.triangulation.get(), 0, faces.cell[side]->index(), &dof_handler);
        pair.face_idx[side] = faces.face_idx[side];
      }
    }
    if (dof_handler.get_fe().reference_cell().is_hyper_cube())
      DoFTools::make_periodicity_constraints<dim, dim>(pairs, constraints);
    else if constexpr (dim == 2)
      for (const auto &pair : pairs)
        tie_edges(std::array{pair.cell[0]->face(pair.face_idx[0]),
                             pair.cell[1]->face(pair.face_idx[1])},
                  constraints);
    else
      for (const PeriodicPair &pair : mesh.description.periodic_pairs)
        tie_vertices(pair, mesh, dof_handler, constraints);
    constraints.close();
  }

  template void make_constraints(const NamedTriangulation<2> &,
                                 const DoFHandler<2> &,
                                 AffineConstraints<double> &);
  template void make_constraints(const NamedTriangulation<3> &,
                                 const DoFHandler<3> &,
                                 AffineConstraints<double> &);
} // namespace kinkband
