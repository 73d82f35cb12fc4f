#include <kinkband/mesh/cell_builder.h>
#include <kinkband/mesh/geometry.h>

#include <algorithm>

namespace kinkband
{
  namespace
  {
    /// A cell of a 2D mesh counts as lying in a coordinate plane if its extent normal to
    /// that plane is at most this fraction of its size. A material axis counts as lying
    /// in the plane if its projection falls short of unit length by less than this.
    constexpr double flatness = 1e-6;

    /// A node further from the origin than this is taken as a sign of a damaged file.
    /// Below the limit, the products of coordinates in areas and volumes cannot overflow.
    constexpr double largest_coordinate = 1e50;

    /// Rounds a direction to ten decimals, so that directions which differ only by
    /// round-off compare equal.
    Triple rounded(Triple direction)
    {
      for (double &entry : direction)
        entry = std::round(1e10 * entry) / 1e10;
      return direction;
    }
  } // namespace

  CellBuilder::CellBuilder(const MeshFile &file,
                           const unsigned int dimension,
                           Remarks &remarks)
      : file(file)
      , vertex_of(file.nodes.size(), unused)
  {
    mesh.dimension = dimension;
    collect_cells();
    if (dimension == 2)
      lay_into_plane(remarks);
    check_cells();
    for (const MeshFile::Element *element : sources)
      add_bulges(*element);
    add_layer_axes();
  }

  void CellBuilder::fail(const MeshFile::Element &element,
                         const std::string &cause,
                         const std::string &remedy) const
  {
    Triple centre{};
    for (const unsigned int node : element.nodes)
      centre = plus_multiple(centre, 1. / element.nodes.size(), file.nodes[node]);
    throw InputError(
        file.name + (element.line > 0 ? ':' + std::to_string(element.line) : ""),
        cause + ", near " + point_text(centre, centre[2] == 0 ? mesh.dimension : 3),
        remedy);
  }

  MeshGroup CellBuilder::group(const unsigned int dimension, const int number) const
  {
    const auto name = file.group_names.find({dimension, number});
    return {number, name == file.group_names.end() || name->second.empty()
                        ? std::to_string(number)
                        : name->second};
  }

  Entity CellBuilder::entity_of(const MeshFile::Element &element) const
  {
    Entity entity{element.shape, Vertices(facts_of(element.shape).n_vertices)};
    for (std::size_t v = 0; v < entity.vertices.size(); ++v)
      entity.vertices[v] = vertex_of[element.nodes[v]];
    return entity;
  }

  Triple CellBuilder::in_mesh_axes(const Triple &given) const
  {
    return {given[axes[0]], given[axes[1]], mesh.dimension == 2 ? 0 : given[2]};
  }

  void CellBuilder::collect_cells()
  {
    for (const MeshFile::Element &element : file.elements)
      if (facts_of(element.shape).dimension > mesh.dimension)
        fail(element, "the mesh is three-dimensional, but Dimension is 2",
             "Set Dimension = 3.");

    std::map<Vertices, unsigned int> cell_of;
    std::map<int, Vertices> region_cells;
    for (const MeshFile::Element &element : file.elements) {
      const ShapeFacts &facts = facts_of(element.shape);
      if (facts.dimension != mesh.dimension)
        continue;
      for (std::size_t i = 0; i < element.nodes.size(); ++i) {
        const unsigned int node = element.nodes[i];
        if (!(length_of(file.nodes[node]) < largest_coordinate))
          fail(element, "the mesh is damaged: a coordinate is absurd",
               "Write the mesh again.");
        if (i < facts.n_vertices && vertex_of[node] == unused) {
          vertex_of[node] = mesh.vertices.size();
          mesh.vertices.push_back(file.nodes[node]);
        }
      }
      // Gmsh's format 2 lists a cell once for each group that holds it, so elements with
      // the same vertices are merged into one cell.
      const Entity cell = entity_of(element);
      const auto [known, is_new] = cell_of.try_emplace(cell.key(), mesh.cells.size());
      if (is_new) {
        mesh.cells.push_back({cell});
        sources.push_back(&element);
      }
      for (const int number : element.groups)
        region_cells[number].push_back(known->second);
    }

    if (mesh.cells.empty())
      throw InputError(file.name,
                       "the mesh has no cells of dimension " +
                           std::to_string(mesh.dimension),
                       "Check Dimension, that the file is complete, and that the body is "
                       "in a physical group.");
    for (auto &[number, cells] : region_cells)
      mesh.regions.push_back({group(mesh.dimension, number), std::move(cells)});
  }

  void CellBuilder::lay_into_plane(Remarks &remarks)
  {
    const auto is_across = [&](const Entity &cell, const unsigned int axis) {
      const auto [lower, upper] = bounding_box(mesh, cell.vertices);
      return upper[axis] - lower[axis] <= flatness * distance(lower, upper);
    };
    unsigned int normal = 2;
    while (normal > 0 && !is_across(mesh.cells.front(), normal))
      --normal;
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
      if (!is_across(mesh.cells[cell], normal))
        fail(*sources[cell],
             "the mesh does not lie in the x-y plane, nor in another plane of two axes",
             "Draw it in one, or set Dimension = 3 for a solid.");

    axes = {normal == 0 ? 1U : 0U, normal == 2 ? 1U : 2U, normal};
    for (unsigned int node = 0; node < vertex_of.size(); ++node)
      if (vertex_of[node] != unused)
        mesh.vertices[vertex_of[node]] = place_of(node);
    if (normal != 2)
      remarks.notes.push_back(std::string("The mesh lies in the ") + "xyz"[axes[0]] +
                              "-z plane. Its " + "xyz"[axes[0]] +
                              " and z are x and y here.");
  }

  void CellBuilder::check_cells()
  {
    std::vector<Orientation> orientations;
    for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
      if (orientations.emplace_back(orient(mesh, mesh.cells[cell])) ==
          Orientation::none) {
        const Vertices key = mesh.cells[cell].key();
        fail(*sources[cell], "this cell is degenerate, tangled or not convex",
             std::adjacent_find(key.begin(), key.end()) == key.end()
                 ? "Refine or smooth the mesh there."
                 : "It names a node twice. Export it in its true shape, such as a wedge "
                   "or a triangle.");
      }

    // A file may list a valid cell in either orientation, so a negative one is no error
    // in itself. An inverted cell is recognised by overlapping its neighbour: both lie on
    // the same side of their common face. If their orientations in the file differ, the
    // message blames the cell that differs from the majority.
    const bool is_mostly_negative =
        2 * std::size_t(std::count(orientations.begin(), orientations.end(),
                                   Orientation::negative)) >
        mesh.cells.size();
    faces.emplace(mesh).for_neighbours(
        [&](const FaceList::Side &a, const FaceList::Side &b) {
          const Entity face = faces->entity(a);
          if (dot(outward_normal(mesh, mesh.cells[a.cell], face),
                  outward_normal(mesh, mesh.cells[b.cell], face)) < 0)
            return;
          if (orientations[a.cell] == orientations[b.cell])
            fail(*sources[b.cell],
                 "this cell is inverted or doubled, so that cells overlap here",
                 "Smooth the mesh there, or remove the duplicate surface or volume.");
          const bool is_first_odd =
              (orientations[a.cell] == Orientation::negative) != is_mostly_negative;
          fail(*sources[is_first_odd ? a.cell : b.cell],
               "this cell is inverted, so that cells overlap here",
               "Move its nodes back, or mesh that part again.");
        });
  }

  void CellBuilder::add_layer_axes()
  {
    // The angles of all plies are counted from one reference direction. A Misalignment
    // tilts a ply about an axis that depends on this direction, and must tilt all plies
    // alike.
    std::set<Triple> references;
    for (const MeshFile::Element *element : sources)
      if (element->orientation)
        references.insert(rounded(file.orientations[*element->orientation].reference));
    mesh.lacks_reference = references.size() > 1;
    const Triple reference =
        references.size() == 1 ? *references.begin() : Triple{0, 1, 0};

    std::map<std::pair<Triple, Triple>, unsigned int> known;
    for (std::size_t cell = 0; cell < sources.size(); ++cell) {
      const std::optional<unsigned int> &index = sources[cell]->orientation;
      if (!index)
        continue;
      const std::array<Triple, 3> &given = file.orientations[*index].axes;
      // The fibres s run along axis 1. The layers' normal m is axis 3 in 3D, as for a ply
      // in Abaqus, and axis 2 in 2D.
      const Triple s = rounded(in_mesh_axes(given[0]));
      const Triple m = rounded(in_mesh_axes(given[mesh.dimension - 1]));
      if (!(std::min(length_of(s), length_of(m)) > 1 - flatness))
        fail(*sources[cell], "the orientation of this cell leaves the mesh's plane",
             "Keep its axes 1 and 2 in the plane. For plies at an angle, use a Layup or "
             "3D.");
      const auto [entry, is_new] = known.try_emplace({s, m}, known.size());
      mesh.cells[cell].axes = entry->second;
      if (!is_new)
        continue;
      // The direction of the angle zero is the reference, projected into the layer's
      // plane. In 2D, or if the reference is within 30° of the normal, it is the fibres'
      // own direction. The angle is rounded to a millionth of a degree.
      Triple zero = plus_multiple(reference, -dot(reference, m), m);
      if (mesh.dimension == 2 || length_of(zero) < 0.5)
        zero = s;
      mesh.layer_axes.push_back(
          {zero, m,
           std::round(1e6 * 180 / M_PI *
                      std::atan2(dot(s, cross(m, zero)), dot(s, zero))) /
               1e6});
    }
  }

  void CellBuilder::add_bulges(const MeshFile::Element &element)
  {
    const ShapeFacts &facts = facts_of(element.shape);
    if (element.nodes.size() == facts.n_vertices)
      return;
    mesh.is_second_order = true;
    const Entity cell = entity_of(element);
    const auto sum_of_bulges = [&](const Entity &entity,
                                   const std::vector<Entity> &parts) {
      Triple sum{};
      for (const Entity &local : parts)
        if (const auto bulge = mesh.bulges.find(entity.part(local).key());
            bulge != mesh.bulges.end())
          sum = plus_multiple(sum, 1, bulge->second);
      return sum;
    };

    auto node = element.nodes.begin() + facts.n_vertices;
    for (const Entity &edge : facts.edges)
      set_middle(mesh, cell.part(edge).key(), place_of(*node++));

    // The nodes at the centres of quadrilateral faces and of a hexahedron may be missing,
    // or come in any order. So each centre is first predicted from the bulges around it,
    // as a serendipity element would place it: ½ Σ edges for a quadrilateral, and ½ Σ
    // faces − ¼ Σ edges for a hexahedron. If the element has centre nodes, the one
    // nearest to the prediction is used in its place.
    const auto add_middle = [&](const Entity &entity, const Triple &bulge) {
      const Triple suggested = plus_multiple(centroid(mesh, entity.vertices), 1, bulge);
      const auto nearest =
          std::min_element(node, element.nodes.end(), [&](const auto a, const auto b) {
            return distance(place_of(a), suggested) < distance(place_of(b), suggested);
          });
      set_middle(mesh, entity.key(),
                 nearest == element.nodes.end() ? suggested : place_of(*nearest));
    };
    std::vector<Entity> sheets{cell};
    for (const Entity &face : facts.faces)
      sheets.push_back(cell.part(face));
    for (const Entity &sheet : sheets)
      if (sheet.shape == Shape::quadrilateral)
        add_middle(
            sheet,
            plus_multiple({}, 0.5, sum_of_bulges(sheet, facts_of(sheet.shape).edges)));
    if (cell.shape == Shape::hexahedron)
      add_middle(cell,
                 plus_multiple(plus_multiple({}, 0.5, sum_of_bulges(cell, facts.faces)),
                               -0.25, sum_of_bulges(cell, facts.edges)));
  }
} // namespace kinkband
