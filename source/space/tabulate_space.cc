#include <kinkband/mesh/geometry.h>
#include <kinkband/space/bend_space.h>
#include <kinkband/space/coarse_place.h>
#include <kinkband/space/constraints.h>
#include <kinkband/space/deal_ii_versions.h>
#include <kinkband/space/locate_probes.h>
#include <kinkband/space/tabulate_space.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>

namespace kinkband
{
  using namespace dealii;

  namespace
  {
    /// The linear mapping of a simplex, which ignores manifolds. MappingFE requires a
    /// cell and its faces to have the same manifold id, but NamedTriangulation uses the
    /// faces' manifold ids to name boundaries.
    template <int dim>
    class SimplexMapping final : public MappingFE<dim>
    {
    public:
      SimplexMapping()
          : MappingFE<dim>(FE_SimplexP<dim>(1))
      {
      }

    private:
      std::vector<Point<dim>> compute_mapping_support_points(
          const typename Triangulation<dim>::cell_iterator &cell) const override
      {
        std::vector<Point<dim>> points;
        for (const unsigned int v : cell->vertex_indices())
          points.push_back(cell->vertex(v));
        return points;
      }
    };

    template <int dim>
    const Mapping<dim> &linear_mapping(const ReferenceCell &reference)
    {
      static const SimplexMapping<dim> for_simplices;
      return reference.is_simplex() ? for_simplices
                                    : reference.get_default_linear_mapping<dim, dim>();
    }

    /// Fills the tables of one Space. Call either tabulate() or tabulate_nodes(), once.
    template <int dim>
    class Tabulator
    {
    public:
      Tabulator(const NamedTriangulation<dim> &mesh,
                const DoFHandler<dim> &dof_handler,
                const Parameters &parameters)
          : mesh(mesh)
          , dof_handler(dof_handler)
          , parameters(parameters)
          , element(dof_handler.get_fe().base_element(0))
          , reference(element.reference_cell())
          , mapping(linear_mapping<dim>(reference))
          , cell_values(
                mapping,
                element,
                reference.template get_gauss_type_quadrature<dim>(element.degree + 1),
                update_gradients | update_JxW_values)
          , face_values(
                mapping,
                element,
                reference.face_reference_cell(0)
                    .template get_gauss_type_quadrature<dim - 1>(element.degree + 1),
                update_values | update_gradients | update_normal_vectors |
                    update_JxW_values)
      {
        describe_element();
        describe_body();
        number_nodes();
      }

      Space tabulate_nodes()
      {
        for (const auto &cell : dof_handler.active_cell_iterators())
          if (cell->is_locally_owned()) {
            place_nodes(cell);
            add_cell(cell, 0);
          }
        return std::move(space);
      }

      Space tabulate()
      {
        list_non_face_parts();
        bulges.resize(mesh.description.bulges.empty() ? 0 : 3 * space.n_nodes());
        for (const auto &cell : dof_handler.active_cell_iterators())
          if (cell->is_locally_owned()) {
            place_nodes(cell);
            add_named_faces(cell);
            add_surface(cell);
            add_cell(cell, shape_of(cell));
          }
        if (!mesh.description.bulges.empty())
          bend_space(space, std::move(bulges), "Mesh/File",
                     "Refine the mesh there, or optimise it (in Gmsh, with "
                     "Mesh.HighOrderOptimize).");
        if (parameters.stack.wrinkle)
          wrinkle_space(space, parameters.stack);
        const bool is_curved =
            !mesh.description.bulges.empty() || parameters.stack.wrinkle;
        if (!mesh.description.periodic_pairs.empty())
          space.find_seam();
        space.probes = locate_probes(space, element, parameters.output.probes, is_curved);
        return std::move(space);
      }

    private:
      using Cell = typename Triangulation<dim>::cell_iterator;

      void describe_element()
      {
        space.dim = space.n_displacements = dim;
        space.node_size = dof_handler.get_fe().n_components();
        space.degree = element.degree;
        space.nodes_per_cell = element.n_dofs_per_cell();
        space.points_per_cell = cell_values.n_quadrature_points;
        for (const auto &point : cell_values.get_quadrature().get_points()) {
          space.unit_points.push_back(to_triple<dim>(point));
          for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
            space.values.push_back(element.shape_value(a, point));
        }
        for (const auto &node : element.get_unit_support_points())
          space.unit_nodes.push_back(to_triple<dim>(node));

        if (reference.is_simplex()) {
          space.subcells = {facts_of(simplex_of(dim)).lexicographic};
          return;
        }
        const auto &nodes = element.get_unit_support_points();
        const auto corner = GeometryInfo<dim>::unit_cell_vertex;
        for (unsigned int s = 0; s < (space.degree == 1 ? 1 : 1U << dim); ++s) {
          auto &subcell = space.subcells.emplace_back();
          for (unsigned int v = 0; v < 1U << dim; ++v) {
            // v ^ (v >> 1 & 1) turns VTK's anticlockwise vertex order into deal.II's.
            const Point<dim> point =
                (corner(s) + corner(v ^ (v >> 1 & 1))) / space.degree;
            const auto is_there = [&](const auto &p) { return p.distance(point) < 0.1; };
            subcell.push_back(std::find_if(nodes.begin(), nodes.end(), is_there) -
                              nodes.begin());
          }
        }
      }

      void describe_body()
      {
        space.communicator = mesh.triangulation->get_communicator();
        space.n_global_cells = mesh.triangulation->n_global_active_cells();
        const auto [lower, upper] = bounding_box(mesh.description);
        space.has_periodic_jumps = parameters.has_periodic_jumps();
        space.lower_corner = lower;
        space.bounding_box_diameter = distance(lower, upper);
        const Triple edges = plus_multiple(upper, -1, lower);
        space.longest_edge = *std::max_element(edges.begin(), edges.end());
      }

      /// Builds the partitioners, the cells' node lists and the constraints. deal.II
      /// numbers the components of a support point consecutively and constrains them
      /// alike, so only the first DoF of each node is looked at.
      void number_nodes()
      {
        const unsigned int n_components = space.n_components();
        const IndexSet &owned = dof_handler.locally_owned_dofs();
        auto constraints = empty_constraints(
            owned, DoFTools::extract_locally_relevant_dofs(dof_handler));
        make_constraints(mesh, dof_handler, constraints);

        std::set<types::global_dof_index> ghost_nodes;
        std::vector<types::global_dof_index> first_dofs;
        std::vector<types::global_dof_index> dofs(dof_handler.get_fe().n_dofs_per_cell());
        for (const auto &cell : dof_handler.active_cell_iterators())
          if (cell->is_locally_owned()) {
            cell->get_dof_indices(dofs);
            for (unsigned int i = 0; i < dofs.size(); i += n_components) {
              Assert(dofs[i] % n_components == 0 && dofs[i + 2] == dofs[i] + 2,
                     ExcInternalError());
              first_dofs.push_back(dofs[i]);
              if (!owned.is_element(dofs[i]))
                ghost_nodes.insert(dofs[i]);
              if (const auto *masters = constraints.get_constraint_entries(dofs[i]))
                for (const auto &master : *masters)
                  ghost_nodes.insert(master.first);
            }
          }

        IndexSet ghosts(owned.size());
        for (const auto dof : ghost_nodes)
          if (!owned.is_element(dof))
            ghosts.add_range(dof, dof + n_components);
        using Utilities::MPI::Partitioner;
        space.owned = std::make_shared<Partitioner>(owned, space.communicator);
        space.ghosted = std::make_shared<Partitioner>(owned, ghosts, space.communicator);
        space.n_owned_nodes = space.n_owned_slip_nodes =
            owned.n_elements() / n_components;
        space.positions.resize(space.n_owned_nodes + ghosts.n_elements() / n_components);

        const auto node_of = [&](const types::global_dof_index dof) {
          return space.ghosted->global_to_local(dof) / n_components;
        };
        for (const auto dof : first_dofs)
          space.cell_nodes.push_back(node_of(dof));

        for (unsigned int node = 0; node < space.n_nodes(); ++node) {
          space.first_master.push_back(space.masters.size());
          const auto dof = space.ghosted->local_to_global(node * n_components);
          if (const auto *masters = constraints.get_constraint_entries(dof)) {
            space.constrained_nodes.push_back(node);
            for (const auto &[master, weight] : *masters)
              space.masters.push_back({node_of(master), weight});
          } else
            space.masters.push_back({node, 1.});
        }
        space.first_master.push_back(space.masters.size());
      }

      void add_cell(const Cell &cell, const unsigned int shape)
      {
        Cell root = cell;
        while (root->level() > 0)
          root = root->parent();
        const MeshDescription::Cell &coarse = mesh.description.cells[root->index()];
        std::array<std::uint8_t, 3> levels = coarse.levels;
        for (std::uint8_t &level : levels)
          level += cell->level() - mesh.description.refinements;
        space.cells.push_back({key_of(cell), unsigned(root->index()), levels,
                               cell->material_id(), shape, coarse.colour});
      }

      void list_non_face_parts()
      {
        const std::vector<MeshBoundary> &boundaries = mesh.description.boundaries;
        space.marked_nodes.resize(boundaries.size());
        for (unsigned int b = 0; b < boundaries.size(); ++b)
          for (const Entity &part : boundaries[b].parts)
            if (!mesh.description.is_face(part))
              for (const unsigned int vertex : part.vertices)
                non_face_parts_at[vertex].emplace_back(b, part.key());
      }

      /// Gives a node what the mesh description says about its place in the coarse cell:
      /// its bulge, if the cell is curved, and the boundaries on whose points, edges or
      /// cells it lies.
      void inherit_from_coarse_cell(const CoarsePlace &place, const unsigned int node)
      {
        if (!bulges.empty())
          std::copy_n(bulge_at(mesh.description, mesh.description.cells.front().shape,
                               place.vertices, place.weights)
                          .begin(),
                      3, &bulges[3 * node]);
        const Vertices support = place.support();
        if (const auto marks = non_face_parts_at.find(support.front());
            marks != non_face_parts_at.end())
          for (const auto &[boundary, key] : marks->second)
            if (std::includes(key.begin(), key.end(), support.begin(), support.end()))
              space.marked_nodes[boundary].push_back(node);
      }

      /// Sets the positions of a cell's nodes, as on a straight cell. Like add_surface()
      /// and add_named_faces(), it must be called before add_cell(), since it takes
      /// space.cells.size() as the index of the cell.
      void place_nodes(const Cell &cell)
      {
        const unsigned int *nodes = space.nodes_of(space.cells.size());
        for (unsigned int a = 0; a < space.nodes_per_cell; ++a) {
          const Point<dim> &unit = element.get_unit_support_points()[a];
          Point<dim> point;
          for (const unsigned int v : cell->vertex_indices())
            point += reference.d_linear_shape_function(unit, v) * cell->vertex(v);
          space.positions[nodes[a]] = to_triple<dim>(point);
          if (!bulges.empty() || !non_face_parts_at.empty())
            inherit_from_coarse_cell(CoarsePlace(cell, unit, mapping), nodes[a]);
        }
      }

      /// Returns the index of the cell's CellGeometry, and adds one if no translate of
      /// the cell has been seen yet.
      unsigned int shape_of(const Cell &cell)
      {
        // The key holds the vertices relative to the first one, rounded to 2⁻⁴⁰ (twelve
        // digits) of the first edge. Cells that agree that far differ only by round-off.
        const int scale = std::ilogb(cell->vertex(1).distance(cell->vertex(0))) - 40;
        std::vector<long long> key{scale};
        for (const unsigned int v : cell->vertex_indices())
          for (unsigned int j = 0; j < dim; ++j)
            key.push_back(std::llround(
                std::ldexp(cell->vertex(v)[j] - cell->vertex(0)[j], -scale)));

        const auto [known, is_new] = known_shapes.try_emplace(key, space.shapes.size());
        if (is_new) {
          cell_values.reinit(cell);
          Space::CellGeometry &shape = space.shapes.emplace_back();
          shape.JxW = cell_values.get_JxW_values();
          for (const unsigned int q : cell_values.quadrature_point_indices())
            for (const unsigned int a : cell_values.dof_indices())
              for (unsigned int j = 0; j < dim; ++j)
                shape.gradients.push_back(cell_values.shape_grad(a, q)[j]);
        }
        return known->second;
      }

      void add_surface(const Cell &cell)
      {
        const unsigned int *nodes = space.nodes_of(space.cells.size());
        for (const unsigned int f : cell->face_indices()) {
          if (!cell->at_boundary(f))
            continue;
          std::vector<unsigned int> &face = space.surface.emplace_back();
          unsigned int inner = 0;
          for (const unsigned int v : cell->vertex_indices()) {
            const auto corners = cell->face(f)->vertex_indices();
            if (std::any_of(corners.begin(), corners.end(), [&](const auto c) {
                  return cell->face(f)->vertex_index(c) == cell->vertex_index(v);
                }))
              face.push_back(nodes[v]);
            else
              inner = nodes[v];
          }
          face.push_back(inner);
        }
      }

      void add_named_faces(const Cell &cell)
      {
        for (const unsigned int f : cell->face_indices()) {
          const types::manifold_id tag = cell->face(f)->manifold_id();
          if (tag == numbers::flat_manifold_id)
            continue;
          face_values.reinit(cell, f);
          Space::Face &face = space.faces.emplace_back();
          face.cell = space.cells.size();
          face.boundaries = mesh.boundary_sets[tag];
          face.share = cell->at_boundary(f) ? 1 : 0.5;
          face.JxW = face_values.get_JxW_values();
          for (const unsigned int q : face_values.quadrature_point_indices()) {
            face.normals.push_back(to_triple(face_values.normal_vector(q)));
            // The shape functions of nodes off the face are set to exactly zero, because
            // Space::lies_on() and BoundaryNodes recognise these nodes that way.
            for (const unsigned int a : face_values.dof_indices()) {
              const double value = face_values.shape_value(a, q);
              face.values.push_back(std::abs(value) < 1e-12 ? 0 : value);
              for (unsigned int j = 0; j < dim; ++j)
                face.gradients.push_back(face_values.shape_grad(a, q)[j]);
            }
          }
        }
      }

      const NamedTriangulation<dim> &mesh;
      const DoFHandler<dim> &dof_handler;
      const Parameters &parameters;
      const FiniteElement<dim> &element;
      const ReferenceCell reference;
      const Mapping<dim> &mapping;
      FEValues<dim> cell_values;
      FEFaceValues<dim> face_values;
      std::map<std::vector<long long>, unsigned int> known_shapes;
      /// How far each node lies from its place on the straight cell, with the width 3.
      /// Empty if the mesh file has no curved cells.
      NodalValues bulges;

      /// For each coarse vertex, the parts of boundaries that contain it and are not
      /// faces. Each is given by the index of its boundary and by its Entity::key().
      std::map<unsigned int, std::vector<std::pair<unsigned int, Vertices>>>
          non_face_parts_at;

      Space space;
    };
  } // namespace

  template <int dim>
  Space tabulate_space(const NamedTriangulation<dim> &mesh,
                       const DoFHandler<dim> &dof_handler,
                       const Parameters &parameters)
  {
    return Tabulator<dim>(mesh, dof_handler, parameters).tabulate();
  }

  template <int dim>
  Space tabulate_nodes(const NamedTriangulation<dim> &mesh,
                       const DoFHandler<dim> &dof_handler,
                       const Parameters &parameters)
  {
    return Tabulator<dim>(mesh, dof_handler, parameters).tabulate_nodes();
  }

  template Space tabulate_nodes(const NamedTriangulation<2> &,
                                const DoFHandler<2> &,
                                const Parameters &);
  template Space tabulate_nodes(const NamedTriangulation<3> &,
                                const DoFHandler<3> &,
                                const Parameters &);
  template Space tabulate_space(const NamedTriangulation<2> &,
                                const DoFHandler<2> &,
                                const Parameters &);
  template Space tabulate_space(const NamedTriangulation<3> &,
                                const DoFHandler<3> &,
                                const Parameters &);
} // namespace kinkband
