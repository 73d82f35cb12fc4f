#include <kinkband/input/text.h>
#include <kinkband/mesh/cell_builder.h>

#include <algorithm>
#include <set>

namespace kinkband
{
  namespace
  {
    /// The parts of a boundary. The key is Entity::key(), so that each part occurs only
    /// once.
    using Parts = std::map<Vertices, Entity>;

    MeshBoundary boundary_of(const MeshGroup &group, const Parts &parts)
    {
      MeshBoundary boundary{group, {}};
      for (const auto &[key, part] : parts)
        boundary.parts.push_back(part);
      return boundary;
    }

    /// Adds a boundary to the mesh for each of the file's groups of faces, and enters its
    /// folded name into `names`.
    void add_face_groups(CellBuilder &cells, std::set<std::string> &names)
    {
      const unsigned int dimension = cells.mesh.dimension - 1;
      std::map<int, Parts> groups;
      for (const MeshFile::Element &element : cells.file.elements) {
        if (facts_of(element.shape).dimension != dimension || element.groups.empty())
          continue;
        const auto side = cells.faces->find(cells.entity_of(element).vertices);
        if (!side || cells.faces->entity(*side).shape != element.shape)
          cells.fail(element,
                     "this part of '" + cells.group(dimension, element.groups[0]).name +
                         "' is not a face of any cell",
                     "Embed it in the body, or take it out of the physical group.");
        const Entity face = cells.faces->entity(*side);
        for (const int number : element.groups)
          groups[number].emplace(face.key(), face);
      }
      for (const auto &[number, faces] : groups) {
        const MeshGroup group = cells.group(dimension, number);
        if (!names.insert(folded(group.name)).second)
          throw InputError(cells.file.name,
                           "two boundaries are named '" + group.name + "'",
                           "Merge or rename them; letter case does not count.");
        cells.mesh.boundaries.push_back(boundary_of(group, faces));
      }
    }

    /// Returns the file's groups of points, and in 3D also its groups of curves. If any
    /// member of a group is not a vertex or an edge of a cell, as with the centre point
    /// of a circular hole, the group is returned without parts.
    std::vector<MeshBoundary> find_thin_groups(const CellBuilder &cells)
    {
      std::map<std::pair<unsigned int, int>, Parts> groups;
      std::set<Vertices> loose;
      for (const MeshFile::Element &element : cells.file.elements)
        if (const unsigned int dimension = facts_of(element.shape).dimension;
            dimension + 1 < cells.mesh.dimension)
          for (const int number : element.groups) {
            const Entity part = cells.entity_of(element);
            groups[{dimension, number}].emplace(part.key(), part);
            if (dimension == 1 || part.vertices[0] == CellBuilder::unused)
              loose.insert(part.key());
          }
      for (std::size_t cell = 0; cell < cells.mesh.cells.size() && !loose.empty(); ++cell)
        for (const Entity &edge : facts_of(cells.mesh.cells[cell].shape).edges)
          loose.erase(cells.mesh.cells[cell].part(edge).key());

      std::vector<MeshBoundary> found;
      for (const auto &[id, parts] : groups) {
        const bool is_off =
            std::any_of(parts.begin(), parts.end(),
                        [&](const auto &part) { return loose.count(part.first) > 0; });
        found.push_back(
            boundary_of(cells.group(id.first, id.second), is_off ? Parts() : parts));
      }
      return found;
    }

    /// Converts a node set into the parts of a boundary: all vertices, edges, faces and
    /// cells whose nodes are in the set. In a second-order element, the midpoints of the
    /// part's edges must be in the set too. These are the parts on which prescribing the
    /// set's nodes would fix the displacement. `nodes` must be ascending, and `cells_at`
    /// lists the cells around each vertex.
    Parts parts_in(const std::vector<unsigned int> &nodes,
                   const CellBuilder &cells,
                   const std::vector<Vertices> &cells_at)
    {
      std::set<unsigned int> touched;
      for (const unsigned int node : nodes)
        if (cells.vertex_of[node] != CellBuilder::unused)
          touched.insert(cells_at[cells.vertex_of[node]].begin(),
                         cells_at[cells.vertex_of[node]].end());

      Parts parts;
      for (const unsigned int index : touched) {
        const MeshFile::Element &element = *cells.sources[index];
        const ShapeFacts &facts = facts_of(element.shape);
        const Entity cell = cells.entity_of(element);
        const auto add_if_held = [&](const Entity &local) {
          const auto has = [&](const unsigned int v) {
            return std::count(local.vertices.begin(), local.vertices.end(), v) > 0;
          };
          Vertices needed = local.vertices;
          for (std::size_t e = 0;
               e < facts.edges.size() && element.nodes.size() > facts.n_vertices; ++e)
            if (has(facts.edges[e].vertices[0]) && has(facts.edges[e].vertices[1]))
              needed.push_back(facts.n_vertices + e);
          if (std::all_of(needed.begin(), needed.end(), [&](const unsigned int i) {
                return std::binary_search(nodes.begin(), nodes.end(), element.nodes[i]);
              }))
            parts.emplace(cell.part(local).key(), cell.part(local));
        };
        Entity whole{element.shape, {}};
        for (unsigned int v = 0; v < facts.n_vertices; ++v) {
          add_if_held({Shape::point, {v}});
          whole.vertices.push_back(v);
        }
        add_if_held(whole);
        for (const auto *list : {&facts.edges, &facts.faces})
          std::for_each(list->begin(), list->end(), add_if_held);
      }
      return parts;
    }
  } // namespace

  MeshDescription
  describe_mesh(const MeshFile &file, const unsigned int dimension, Remarks &remarks)
  {
    remarks.notes.insert(remarks.notes.end(), file.remarks.notes.begin(),
                         file.remarks.notes.end());
    remarks.warnings.insert(remarks.warnings.end(), file.remarks.warnings.begin(),
                            file.remarks.warnings.end());
    CellBuilder cells(file, dimension, remarks);
    std::set<std::string> names;
    add_face_groups(cells, names);

    std::vector<MeshBoundary> spares = find_thin_groups(cells);
    std::vector<Vertices> cells_at(file.node_sets.empty() ? 0
                                                          : cells.mesh.vertices.size());
    for (unsigned int cell = 0; cell < cells.mesh.cells.size() && !cells_at.empty();
         ++cell)
      for (const unsigned int vertex : cells.mesh.cells[cell].vertices)
        cells_at[vertex].push_back(cell);
    for (const auto &[name, nodes] : file.node_sets)
      spares.push_back(boundary_of({-1, name}, parts_in(nodes, cells, cells_at)));
    for (MeshBoundary &spare : spares)
      if (names.insert(folded(spare.name)).second)
        cells.mesh.spare_boundaries.push_back(std::move(spare));

    const auto has_groups = [](const MeshFile::Element &element) {
      return !element.groups.empty();
    };
    if (!file.group_names.empty() &&
        std::none_of(file.elements.begin(), file.elements.end(), has_groups))
      remarks.notes.emplace_back(
          "The mesh names physical groups, but none has any element. Gmsh loses them "
          "with Mesh.SaveAll in format 2.");
    return std::move(cells.mesh);
  }
} // namespace kinkband
