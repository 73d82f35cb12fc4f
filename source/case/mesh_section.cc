#include <kinkband/case/sections.h>
#include <kinkband/input/text.h>
#include <kinkband/mesh/box.h>
#include <kinkband/mesh/geometry.h>
#include <kinkband/mesh/holed_box.h>
#include <kinkband/mesh/mesh_file.h>
#include <kinkband/mesh/pieces.h>
#include <kinkband/mesh/split.h>

#include <zlib.h>

#include <cmath>

namespace kinkband
{
  namespace
  {
    /// An initial mesh with more unknowns than this is refused.
    constexpr double max_unknowns = 1e8;

    /// The default element falls back from Q2 to Q1 if the mesh has to be split into
    /// quadrilaterals or hexahedra, and Q2 would then have more unknowns than this.
    constexpr double max_default_unknowns = 1e6;

    /// The limit for the cells before Global refinements, since every rank holds them
    /// all.
    constexpr double max_coarse_cells = 4e6;

    /// The default number of cells across the width of a box that has a hole.
    constexpr double cells_across_hole = 6;

    /// Throws if a mesh of this many cells, refined globally so often, would exceed
    /// `max_unknowns` or `max_coarse_cells`. The unknowns are estimated from the number
    /// of nodes per cell in an infinite mesh.
    void check_size(const double n_coarse_cells,
                    const unsigned int refinements,
                    const Parameters &parameters,
                    const Origin &origin)
    {
      const unsigned int dim = parameters.dimension;
      const double nodes_per_cell = parameters.element == Element::P1
                                        ? (dim == 2 ? 0.5 : 1. / 6)
                                    : parameters.element == Element::Q1 ? 1
                                                                        : 1U << dim;
      const double n_unknowns = std::ldexp(n_coarse_cells, dim * refinements) *
                                nodes_per_cell *
                                (parameters.stack.has_layup() ? 6 : dim + 1);
      if (n_unknowns > max_unknowns)
        throw InputError(origin,
                         "the mesh would have about " +
                             exact_text(std::round(n_unknowns / 1e6)) +
                             " million unknowns, past the limit of 100 million",
                         "Use fewer Subdivisions or Global refinements.");
      if (n_coarse_cells > max_coarse_cells)
        throw InputError(origin,
                         "the unrefined mesh is past the limit of 4 million cells",
                         "Start coarser, and use Global refinements.");
    }

    /// Whether any boundary is defined by `Where` or `Point`. These select faces and
    /// vertices of the unrefined mesh, which must then have all the Subdivisions that the
    /// user gave.
    bool selects_boundaries(const Document &document)
    {
      const auto all = document.named_sections("Boundary");
      return std::any_of(all.begin(), all.end(), [](const Document::NamedSection &named) {
        return named.section.find("Where") != nullptr ||
               named.section.find("Point") != nullptr;
      });
    }

    /// Builds the mesh of the box. Every rank holds the unrefined mesh, so with
    /// `may_halve` it is made coarser, and global refinements restore the given
    /// subdivisions. The subdivisions are halved up to six times, as long as they are
    /// even, cell faces stay on the plies' boundaries, and at least 64 cells remain.
    MeshDescription box_mesh(const Triple &size,
                             Triple subdivisions,
                             const unsigned int refinements,
                             const bool may_halve,
                             const Parameters &parameters,
                             const Origin &origin)
    {
      const Stack &stack = parameters.stack;
      const auto [nx, ny, nz] = subdivisions;
      const auto are_multiples = [&](const double n) {
        return std::fmod(subdivisions[0], n) + std::fmod(subdivisions[1], n) +
                   std::fmod(subdivisions[2], n) ==
               0;
      };

      const bool simplices = parameters.element == Element::P1;
      const double n_children = 1U << parameters.dimension;
      double n_cells = nx * ny * std::max(nz, 1.) * (!simplices ? 1 : nz == 0 ? 2 : 6);
      unsigned int halvings = 0;
      for (; may_halve && !simplices && are_multiples(2) &&
             std::fmod(subdivisions[stack.axis], 2 * stack.least_subdivisions()) == 0 &&
             n_cells >= 64 * n_children && halvings < 6;
           ++halvings) {
        n_cells /= n_children;
        for (double &n : subdivisions)
          n /= 2;
      }
      check_size(n_cells, refinements + halvings, parameters, origin);
      MeshDescription mesh =
          make_box(size, {unsigned(subdivisions[0]), unsigned(subdivisions[1]),
                          unsigned(subdivisions[2])});
      if (simplices)
        split_into_simplices(mesh);
      mesh.refinements = halvings;
      return mesh;
    }

    /// The axis along which a hole runs: through the plies of a Layup, and otherwise z.
    unsigned int axis_of_hole(const Stack &stack)
    {
      return stack.has_layup() ? stack.axis : 2;
    }

    /// The shorter of the two edges of the box that are perpendicular to the hole's axis.
    double width_across_hole(const Triple &size, const Stack &stack)
    {
      const unsigned int axis = axis_of_hole(stack);
      return std::min(size[(axis + 1) % 3], size[(axis + 2) % 3]);
    }

    double read_hole_diameter(SectionReader &in,
                              const Triple &size,
                              const bool has_file,
                              const Parameters &parameters)
    {
      const double diameter = in.number(
          {"Hole diameter", "0",
           "A round hole through the middle of the box, whose surface is the boundary "
           "`hole`. It runs along z, or in 3D through the plies of a Layup. 0 is none.",
           OnResume::fixed_if_set},
          Quantity{"mm"}.at_least(0));
      const Origin origin = in.origin_of("Hole diameter");
      if (diameter > 0 && has_file)
        throw InputError(origin, "Hole diameter cannot be combined with a File",
                         "Remove one of the two.");
      if (diameter > 0 && parameters.is_section())
        throw InputError(
            origin, "Hole diameter cannot be combined with a section through a Layup",
            "For a hole through the plies, set Plane = plate, or Dimension = 3.");
      const double width = width_across_hole(size, parameters.stack);
      if (diameter > 0 && !(diameter <= 0.95 * width && diameter >= 1e-4 * width))
        throw InputError(origin,
                         "Hole diameter = " + exact_text(diameter) +
                             " does not suit the box, which is " + exact_text(width) +
                             " wide across the hole",
                         "It must lie between 0.01% and 95% of that. Check Mesh/Size.");
      return diameter;
    }

    std::string subdivisions_text(const Triple &counts, const unsigned int dimension)
    {
      std::vector<std::string> texts(dimension);
      std::transform(counts.begin(), counts.begin() + dimension, texts.begin(),
                     exact_text);
      return joined(texts, ", ");
    }

    /// The default of Mesh/Subdivisions as a text. With a Layup, the count through the
    /// thickness is rounded up to a multiple of the number of plies.
    std::string default_subdivisions(const Triple &size,
                                     const bool is_plate,
                                     const Parameters &parameters)
    {
      const unsigned int dimension = parameters.dimension;
      const Stack &stack = parameters.stack;
      Triple counts = dimension == 2 ? Triple{34, 61, 0} : Triple{8, 14, 14};
      for (unsigned int j = 0;
           j < dimension && (is_plate || parameters.hole_diameter > 0); ++j)
        counts[j] = std::clamp(
            std::round(cells_across_hole * size[j] / width_across_hole(size, stack)), 1.,
            1000.);
      const double n_plies = std::max<std::size_t>(stack.angles.size(), 1);
      counts[stack.axis] = std::ceil(counts[stack.axis] / n_plies) * n_plies;
      return subdivisions_text(counts, dimension);
    }

    /// Reads Mesh/Subdivisions. A card cannot know the Layup of the case that includes
    /// it. So if the entry is included, its count through the thickness is raised until
    /// the cells end on the boundaries of the plies.
    Triple read_subdivisions(SectionReader &in,
                             const Triple &size,
                             const bool has_file,
                             const Parameters &parameters,
                             Reading &reading)
    {
      Triple counts = in.constant_vector(
          {"Subdivisions", default_subdivisions(size, reading.is_plate, parameters),
           "The box's cells along each axis. P1 cuts each into two triangles or six "
           "tetrahedra. With a Layup, the default is rounded up to whole cells for each "
           "ply. With a hole they give the size of the cells away from it. With a hole, "
           "and for a plate, the default is six across the box."},
          Quantity().at_least(1));
      const Stack &stack = parameters.stack;
      const double least = stack.least_subdivisions();
      if (double &across = counts[stack.axis]; !has_file && stack.has_layup() &&
                                               in.is_included("Subdivisions") &&
                                               std::fmod(across, least) != 0) {
        across = std::ceil(across / least) * least;
        const std::string text = subdivisions_text(counts, parameters.dimension);
        in.restate("Subdivisions", text, text);
        reading.remarks.notes.push_back("The included Mesh/Subdivisions are raised to " +
                                        text + ", so that no cell lies in two plies.");
      }
      return counts;
    }

    void rescale(MeshDescription &mesh, const double factor)
    {
      for (Triple &vertex : mesh.vertices)
        vertex = plus_multiple({}, factor, vertex);
      for (auto &[key, bulge] : mesh.bulges)
        bulge = plus_multiple({}, factor, bulge);
    }

    /// A checksum of the mesh's geometry and groups, by which a resumed run tells whether
    /// the mesh file has changed. Checkpoints store it, so its definition must not
    /// change.
    std::string digest_of(const MeshDescription &mesh)
    {
      uLong checksum = 0;
      const auto add = [&](const auto &list) {
        if (!list.empty())
          checksum = crc32_z(checksum, reinterpret_cast<const Bytef *>(list.data()),
                             list.size() * sizeof(list[0]));
      };
      add(mesh.vertices);
      for (const auto &cell : mesh.cells)
        add(cell.vertices);
      std::map<Vertices, Vertices> boundaries_of;
      for (unsigned int b = 0; b < mesh.boundaries.size(); ++b)
        for (const Entity &face : mesh.boundaries[b].parts)
          boundaries_of[face.key()].push_back(b);
      for (const auto &[face, boundaries] : boundaries_of) {
        add(face);
        add(boundaries);
      }
      for (const MeshGroup &boundary : mesh.boundaries)
        add(boundary.name);
      for (const MeshRegion &region : mesh.regions)
        add(region.cells);
      for (const auto &[key, bulge] : mesh.bulges)
        add(bulge);
      // Only the spare boundaries without a number count. Gmsh's groups of points have
      // one, and are left out so that the checksum still matches checkpoints of version
      // 1.
      for (const MeshBoundary &node_set : mesh.spare_boundaries)
        for (std::size_t i = 0; i < node_set.parts.size() && node_set.number < 0; ++i)
          add(node_set.parts[i].vertices);
      return std::to_string(mesh.cells.size()) + " cells with checksum " +
             std::to_string(checksum);
    }

    std::map<Shape, std::size_t> count_shapes(const MeshDescription &mesh)
    {
      std::map<Shape, std::size_t> counts;
      for (const Entity &cell : mesh.cells)
        ++counts[cell.shape];
      return counts;
    }

    std::string cells_text(const MeshDescription &mesh)
    {
      std::vector<std::string> parts;
      for (const auto &[shape, count] : count_shapes(mesh))
        parts.push_back(std::to_string(count) + ' ' + facts_of(shape).plural);
      return joined(parts, " and ");
    }

    /// Whether the mesh has to be split for Q2, and would then have more than
    /// `max_default_unknowns`. Splitting makes one quadrilateral or hexahedron for each
    /// corner of a cell.
    bool is_too_large_for_q2(const MeshDescription &mesh)
    {
      double n_corners = 0;
      bool is_split = false;
      for (const Entity &cell : mesh.cells) {
        n_corners += cell.vertices.size();
        is_split |= cell.shape != cube_of(mesh.dimension);
      }
      return is_split && std::ldexp(n_corners, mesh.dimension) * (mesh.dimension + 1) >
                             max_default_unknowns;
    }

    /// The default of Mesh/Element. It is Q2, except that the paper's laws keep linear
    /// elements, with which their results have been published, on a first-order mesh of
    /// triangles, quadrilaterals or hexahedra only. An empty mesh stands for the box.
    const char *default_element(const MeshDescription &mesh,
                                const bool has_paper_defaults)
    {
      const auto shapes = count_shapes(mesh);
      if (!has_paper_defaults || mesh.is_second_order || shapes.size() > 1)
        return "Q2";
      const Shape shape = shapes.empty() ? Shape::quadrilateral : shapes.begin()->first;
      return shape == Shape::triangle                                      ? "P1"
             : shape == Shape::quadrilateral || shape == Shape::hexahedron ? "Q1"
                                                                           : "Q2";
    }

    /// Splits the cells into the shape that the element needs, unless they have it
    /// already: simplices for P1, and quadrilaterals or hexahedra for Q1 and Q2.
    void fit_to_element(Parameters &parameters,
                        const unsigned int refinements,
                        const Origin &origin,
                        Remarks &remarks)
    {
      MeshDescription &mesh = parameters.mesh;
      const bool wants_simplices = parameters.element == Element::P1;
      const auto shapes = count_shapes(mesh);
      check_size(mesh.cells.size(), refinements, parameters, origin);
      if (shapes.size() == 1 &&
          shapes.count((wants_simplices ? simplex_of : cube_of)(mesh.dimension)) > 0)
        return;

      const std::string given = cells_text(mesh);
      if (wants_simplices || shapes.count(Shape::pyramid) > 0)
        split_into_simplices(mesh);
      if (!wants_simplices) {
        double n_corners = 0;
        for (const Entity &cell : mesh.cells)
          n_corners += cell.vertices.size();
        check_size(n_corners, refinements, parameters, origin);
        split_into_cubes(mesh);
      }
      remarks.notes.push_back("The mesh's " + given + " are split into " +
                              cells_text(mesh) + '.');
    }

    /// Tells the user if the elements of an Abaqus deck are for plane stress while the
    /// case is not, or for plane strain while the case is a plate.
    void warn_of_other_plane(const MeshFile &file, const bool is_plate, Remarks &remarks)
    {
      const std::string &type =
          is_plate ? file.plane_strain_type : file.plane_stress_type;
      if (!type.empty())
        (file.has_sections ? remarks.warnings : remarks.notes)
            .push_back("The deck's elements " + type +
                       (is_plate ? " are in plane strain, but a plate is in plane stress."
                                 : " are in plane stress, but this case is not. For a "
                                   "laminate in its own plane, set Plane = plate."));
    }

    void warn_of_unjoined_cells(const MeshDescription &mesh, Remarks &remarks)
    {
      const std::vector<Entity> faces = unjoined_faces(mesh, FaceList(mesh));
      if (!faces.empty())
        remarks.warnings.push_back(
            std::to_string(faces.size()) +
            " faces of the mesh touch or overlap other cells without sharing their "
            "nodes, as near " +
            point_text(centroid(mesh, faces.front().vertices), mesh.dimension) +
            ". They pass no force, like a slit. If they are to be bonded, join them: in "
            "Gmsh with Coherence or "
            "BooleanFragments, in Abaqus by merging the nodes.");
    }
  } // namespace

  void read_mesh(Reading &reading, Parameters &parameters)
  {
    parameters.stack = read_stack(reading);
    SectionReader in(reading, "Mesh");
    const bool is_2d = reading.dimension == 2;
    MeshDescription &mesh = parameters.mesh;

    const auto file =
        in.file({"File", "", "A Gmsh or Abaqus mesh, which replaces the box."});
    const auto scale = in.optional_expression(
        {"Scale", "", "The length of one unit of the File, such as `1 um`."},
        Quantity{"mm"}.above(0), Variables::none);
    if (scale && file.empty())
      throw InputError(scale->origin(), "Scale needs a File",
                       "Give the box's Size with its unit.");
    if (!file.empty()) {
      const MeshFile given =
          parse_mesh(read_bytes(file, in.origin_of("File"), 1024), file);
      mesh = describe_mesh(given, reading.dimension, reading.remarks);
      if (is_2d)
        warn_of_other_plane(given, reading.is_plate, reading.remarks);
      in.restate("File", file, digest_of(mesh));
      if (scale)
        rescale(mesh, (*scale)({}));
      warn_of_unjoined_cells(mesh, reading.remarks);
    }

    const Triple size =
        in.constant_vector({"Size", is_2d ? "42, 75" : "42, 75, 75",
                            "The edges of the box, which starts at the origin."},
                           Quantity{"mm"}.above(0));
    parameters.hole_diameter = read_hole_diameter(in, size, !file.empty(), parameters);
    const Triple subdivisions =
        read_subdivisions(in, size, !file.empty(), parameters, reading);
    std::string element = default_element(mesh, parameters.has_paper_defaults);
    if (element == "Q2" && is_too_large_for_q2(mesh) && !in.sets("Element")) {
      element = "Q1";
      reading.remarks.warnings.emplace_back(
          "Q2 would have over a million unknowns on this mesh once it is split, so Q1 is "
          "used, which may kink late. Set Mesh/Element to choose.");
    }
    parameters.element = static_cast<Element>(
        in.choice({"Element", element,
                   "For displacement and slip alike. Q1 and P1 lock and kink late on "
                   "coarse meshes; Q2 does not. "
                   "The default is Q2, except with the paper's laws on first-order cells "
                   "of one shape: then P1 "
                   "on triangles, and Q1 on quadrilaterals and hexahedra."},
                  {"Q1", "P1", "Q2"}));
    const unsigned int refinements =
        in.integer({"Global refinements", "0",
                    "How often all cells are halved to give the initial mesh."},
                   0, 10);
    parameters.stack.wrinkle = in.optional_expression(
        {"Wrinkle", "",
         "How far the layers lie from their flat position x, y, z, along m. The nodes, "
         "the plies and the directions follow it."},
        {"mm"}, Variables::space);
    in.finish();

    const auto [nx, ny, nz] = subdivisions;
    const Origin origin = in.origin_of("Subdivisions");
    if (file.empty() && std::fmod(nx, 1) + std::fmod(ny, 1) + std::fmod(nz, 1) > 0)
      throw InputError(origin, "Subdivisions must be whole numbers", "Round them.");
    if (parameters.hole_diameter > 0) {
      // The rings of cells around the hole have about as many cells as the part of the
      // box that they replace, so the box's count serves as an estimate.
      check_size(nx * ny * std::max(nz, 1.), refinements, parameters, origin);
      mesh = make_holed_box(size, {unsigned(nx), unsigned(ny), unsigned(nz)},
                            axis_of_hole(parameters.stack), parameters.hole_diameter);
    }
    if (mesh.cells.empty())
      mesh = box_mesh(size, subdivisions, refinements,
                      !selects_boundaries(reading.document), parameters, origin);
    else
      fit_to_element(parameters, refinements, in.origin_of("Global refinements"),
                     reading.remarks);
    mesh.refinements += refinements;
    fit_stack(parameters.stack, mesh);
  }
} // namespace kinkband
