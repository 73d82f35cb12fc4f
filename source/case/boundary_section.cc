#include <kinkband/case/find_group.h>
#include <kinkband/case/sections.h>
#include <kinkband/input/text.h>
#include <kinkband/mesh/geometry.h>
#include <kinkband/mesh/periodic_pairs.h>
#include <kinkband/mesh/selection.h>

#include <set>
#include <utility>

namespace kinkband
{
  namespace
  {
    /// A boundary's `Point` gets a warning if it is further from the nearest vertex than
    /// this fraction of the cell size there.
    constexpr double point_tolerance = 1e-4;

    /// The largest number of the mesh file's unused groups that --validate measures. It
    /// is limited because each costs a pass over the mesh.
    constexpr std::size_t max_unused_boundaries = 200;

    /// A `Boundary NAME` as it is written, before its names are looked up.
    struct BoundaryEntries
    {
      BoundaryEntries(Reading &reading, const Document::NamedSection &section);

      std::string name;
      Origin origin;
      std::size_t catalogue_index; ///< The index of its section in the catalogue.
      BoundaryParameters values;

      std::optional<Expression> where;
      std::vector<Triple> point;
      Origin point_origin;
      std::string partner; ///< The entry `Periodic with`.
      Origin partner_origin;
      std::array<std::optional<Expression>, 3> jump;

      bool has_jump() const { return jump[0] || jump[1] || jump[2]; }
    };

    BoundaryEntries::BoundaryEntries(Reading &reading,
                                     const Document::NamedSection &section)
        : name(section.name)
        , origin(section.origin)
        , catalogue_index(reading.catalogue.sections.size())
    {
      SectionReader in(reading, "Boundary " + name);
      const unsigned int dim = reading.dimension;
      where = in.optional_expression(
          {"Where", "",
           "Defines the boundary as the faces of the surface whose middle meets this "
           "condition. Of a boundary that the mesh has already, it keeps those."},
          {}, Variables::space);
      point = in.points(
          {"Point", "", "Defines the boundary as the node nearest to this point."},
          {"mm"}, dim);
      values.displacement =
          read_components(in, dim, "Displacement ",
                          "Prescribes the displacement along x. Where two boundaries "
                          "meet, the later subsection decides.",
                          {"mm"});
      values.traction = read_components(
          in, dim, "Traction ", "A dead load along x, for each unit of undeformed area.",
          {"MPa"});
      values.pressure = in.optional_expression(
          {"Pressure", "",
           "Presses on the deformed surface, for each unit of its deformed area."},
          {"MPa"}, Variables::space_and_time);
      values.slip = in.optional_expression({"Slip", "", "Prescribes the slip."}, {},
                                           Variables::space_and_time);
      partner =
          in.text({"Periodic with", "",
                   "The opposite boundary, on which displacement and slip repeat."});
      jump = read_components(in, dim, "Jump ",
                             "The displacement of that boundary less that of this one, "
                             "along x. It may depend on t only.",
                             {"mm"});
      in.finish();

      values.origin = origin;
      point_origin = in.origin_of("Point");
      partner_origin = in.origin_of("Periodic with");
      if (point.size() > (where ? 0 : 1))
        throw InputError(point_origin,
                         "boundary '" + name + "' has " +
                             (where ? "both Where and Point" : "several points"),
                         "Give each its own subsection.");
      for (unsigned int j = 0; j < 3; ++j) {
        const std::string axis(1, "xyz"[j]);
        if (values.displacement[j] && values.traction[j])
          throw InputError(
              in.origin_of("Traction " + axis),
              ("boundary '" + name + "' has both a displacement and a traction along ")
                  .append(axis),
              "Remove one.");
        if (jump[j] && (partner.empty() || jump[j]->depends_on_space()))
          throw InputError(
              jump[j]->origin(),
              "Jump " + axis +
                  (partner.empty() ? " needs Periodic with" : " depends on the position"),
              "Give it as a formula in t, in the subsection that names the opposite "
              "boundary.");
      }
    }

    /// The names and numbers of the mesh's boundaries, optionally followed by those of
    /// its spare boundaries.
    std::vector<MeshGroup> groups_of(const MeshDescription &mesh, const bool with_spares)
    {
      std::vector<MeshGroup> groups(mesh.boundaries.begin(), mesh.boundaries.end());
      if (with_spares)
        groups.insert(groups.end(), mesh.spare_boundaries.begin(),
                      mesh.spare_boundaries.end());
      return groups;
    }

    /// Looks a name up, and returns an index for boundary_at(), or nothing if the mesh
    /// has no such group. The proper boundaries are searched before the spare ones. So if
    /// a group of faces and a group of points have the same number, the faces are meant.
    std::optional<unsigned int> known_boundary(const MeshDescription &mesh,
                                               const std::string &name,
                                               const Origin &origin)
    {
      for (const bool with_spares : {false, true})
        if (const auto groups = groups_of(mesh, with_spares);
            !matching_groups(groups, name).empty())
          return find_group(groups, name, "boundary", origin);
      return std::nullopt;
    }

    /// `index` counts through mesh.boundaries, and then through mesh.spare_boundaries.
    MeshBoundary &boundary_at(MeshDescription &mesh, const unsigned int index)
    {
      return index < mesh.boundaries.size()
                 ? mesh.boundaries[index]
                 : mesh.spare_boundaries[index - mesh.boundaries.size()];
    }

    /// Returns the vertex that is nearest to the boundary's `Point`. Throws if that is
    /// more than a cell away.
    Entity select_point(const BoundaryEntries &entries,
                        const MeshDescription &mesh,
                        Remarks &remarks)
    {
      const NearestVertex nearest(mesh, entries.point[0]);
      const Triple &node = mesh.vertices[nearest.vertex];
      const double miss = distance(node, entries.point[0]) / nearest.cell_size;
      if (miss > 1)
        throw InputError(entries.point_origin,
                         "the Point of '" + entries.name + "' lies outside the body",
                         "The nearest node is at " + point_text(node, mesh.dimension) +
                             '.');
      if (miss > point_tolerance)
        remarks.warnings.push_back(
            "The Point of '" + entries.name +
            "' is no vertex of the unrefined mesh. The nearest one is taken, at " +
            point_text(node, mesh.dimension) + '.');
      return {Shape::point, {nearest.vertex}};
    }

    /// Creates a spare boundary from the entry `Where` or `Point`. If the mesh has a
    /// boundary of that name already, `Where` reduces it to the faces that it selects.
    void define_boundary(const BoundaryEntries &entries,
                         MeshDescription &mesh,
                         Remarks &remarks)
    {
      const auto known = known_boundary(mesh, entries.name, entries.origin);
      if (known && !entries.where)
        throw InputError(entries.point_origin,
                         "the mesh has a boundary '" + entries.name + "' already",
                         "Give the Point another name.");
      MeshBoundary &boundary = known ? boundary_at(mesh, *known)
                                     : mesh.spare_boundaries.emplace_back(MeshBoundary{
                                           {-1, without_quotes(entries.name)}, {}});
      if (!entries.where) {
        boundary.parts = {select_point(entries, mesh, remarks)};
        return;
      }
      boundary.parts =
          select_faces(mesh, known ? boundary.parts : surface_of(mesh),
                       [&](const Triple &point) { return (*entries.where)(point) != 0; });
      if (boundary.parts.empty()) {
        const auto [lower, upper] = bounding_box(mesh);
        throw InputError(
            entries.where->origin(),
            "Where selects no face" +
                (known ? " of boundary '" + boundary.name + "'" : ""),
            "It is tested at the middle of each face. The mesh reaches from " +
                point_text(lower, mesh.dimension) + " to " +
                point_text(upper, mesh.dimension) + '.');
      }
    }

    /// Moves spare boundaries to mesh.boundaries: those that the case uses, which are in
    /// `names`, and those in `unasked`. They are appended in alphabetical order. The
    /// order of the history's columns then does not depend on the order of the
    /// subsections, and still fits a checkpoint if the user rearranges them.
    void add_spares(const std::vector<std::pair<std::string, Origin>> &names,
                    const std::set<std::string> &unasked,
                    MeshDescription &mesh)
    {
      std::set<std::string> wanted = unasked;
      for (const auto &[name, origin] : names) {
        if (name.empty())
          continue;
        const auto known = known_boundary(mesh, name, origin);
        const MeshBoundary &boundary = boundary_at(
            mesh,
            known ? *known : find_group(groups_of(mesh, true), name, "boundary", origin));
        if (boundary.parts.empty())
          throw InputError(origin,
                           "the group '" + name +
                               "' does not lie on the nodes and edges of the cells",
                           "Embed it in the body, or use Point.");
        wanted.insert(boundary.name);
      }

      std::vector<MeshBoundary> spares = std::exchange(mesh.spare_boundaries, {});
      std::sort(spares.begin(), spares.end(),
                [](const auto &a, const auto &b) { return a.name < b.name; });
      for (MeshBoundary &spare : spares)
        (wanted.count(spare.name) > 0 ? mesh.boundaries : mesh.spare_boundaries)
            .push_back(std::move(spare));
    }

    /// Adds a periodic pair to the mesh, and its PeriodicJump to the parameters, for each
    /// entry `Periodic with`. If both sides name each other, they make one pair, whose
    /// first boundary is the side that gives the Jump.
    void add_pairs(const std::vector<BoundaryEntries> &all, Parameters &parameters)
    {
      MeshDescription &mesh = parameters.mesh;
      std::vector<std::pair<const BoundaryEntries *, unsigned int>> chosen;
      for (const BoundaryEntries &entries : all) {
        if (entries.partner.empty())
          continue;
        const unsigned int own = entries.values.boundary;
        const unsigned int other = find_group(groups_of(mesh, false), entries.partner,
                                              "boundary", entries.partner_origin);
        if (other == own)
          throw InputError(entries.partner_origin,
                           "boundary '" + mesh.boundaries[own].name +
                               "' is periodic with itself",
                           "Name the opposite boundary.");
        const auto mirror =
            std::find_if(chosen.begin(), chosen.end(), [&](const auto &pair) {
              return pair.first->values.boundary == other && pair.second == own;
            });
        if (mirror == chosen.end())
          chosen.emplace_back(&entries, other);
        else if (entries.has_jump() && mirror->first->has_jump())
          throw InputError(entries.partner_origin,
                           "both sides of this periodic pair have a Jump",
                           "Give it on one side.");
        else if (entries.has_jump())
          *mirror = {&entries, other};
      }
      for (const auto &[entries, other] : chosen) {
        add_periodic_pair(mesh, entries->values.boundary, other, entries->partner_origin);
        const auto &[x, y, z] = entries->jump;
        parameters.periodic_jumps.push_back(
            {entries->partner_origin, {x.value_or(0), y.value_or(0), z.value_or(0)}});
      }
    }
  } // namespace

  void
  read_boundaries(Reading &reading, const bool adds_all_spares, Parameters &parameters)
  {
    MeshDescription &mesh = parameters.mesh;
    std::vector<BoundaryEntries> all;
    for (const Document::NamedSection &section :
         reading.document.named_sections("Boundary"))
      if (const BoundaryEntries &entries = all.emplace_back(reading, section);
          entries.where || !entries.point.empty())
        define_boundary(entries, mesh, reading.remarks);

    // Some spares become boundaries although the case does not name them. --validate
    // takes all of them, up to a limit. A run takes the sides of the bounding box, if the
    // mesh has no boundaries of its own.
    const std::size_t n_given = mesh.spare_boundaries.size();
    name_bounding_planes(mesh);
    std::set<std::string> unasked;
    for (std::size_t i = 0; i < mesh.spare_boundaries.size(); ++i)
      if (!mesh.spare_boundaries[i].parts.empty() &&
          (i < n_given ? adds_all_spares && i < max_unused_boundaries
                       : adds_all_spares || mesh.boundaries.empty()))
        unasked.insert(mesh.spare_boundaries[i].name);
    std::vector<std::pair<std::string, Origin>> names;
    for (const BoundaryEntries &entries : all)
      names.insert(names.end(), {{entries.name, entries.origin},
                                 {entries.partner, entries.partner_origin}});
    for (const Document::NamedSection &wall : reading.document.named_sections("Wall"))
      for (const std::string &name : touched_names(wall.section))
        names.emplace_back(name, wall.origin);
    add_spares(names, unasked, mesh);

    std::set<unsigned int> seen;
    for (BoundaryEntries &entries : all) {
      const unsigned int index =
          find_group(groups_of(mesh, false), entries.name, "boundary", entries.origin);
      const MeshBoundary &boundary = mesh.boundaries[index];
      if (!seen.insert(index).second)
        throw InputError(entries.origin,
                         "boundary '" + boundary.name +
                             "' appears both by name and by number",
                         "Merge the two subsections.");
      if (folded(entries.name) == folded(boundary.name))
        reading.catalogue.sections[entries.catalogue_index].title =
            "Boundary " + boundary.name;
      for (const auto &traction : entries.values.traction)
        if (traction &&
            std::none_of(boundary.parts.begin(), boundary.parts.end(),
                         [&](const Entity &part) { return mesh.is_face(part); }))
          throw InputError(
              traction->origin(),
              "boundary '" + boundary.name + "' has no area for a Traction",
              "Points and curves can only be supports. Select some faces with Where.");
      if (entries.values.pressure && !lies_on_surface(mesh, boundary))
        throw InputError(entries.values.pressure->origin(),
                         "boundary '" + boundary.name +
                             "' is no part of the surface, on which a Pressure could act",
                         "Select faces of the surface.");
      entries.values.boundary = index;
      parameters.boundaries.push_back(entries.values);
    }
    add_pairs(all, parameters);
  }
} // namespace kinkband
