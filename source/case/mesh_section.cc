#include <kinkband/case/sections.h>
#include <kinkband/input/text.h>
#include <kinkband/mesh/box.h>

#include <zlib.h>

#include <cmath>

namespace kinkband
{
  namespace
  {
    constexpr double max_unknowns = 1e8;
    /// Every rank holds the unrefined mesh.
    constexpr double max_coarse_cells = 4e6;

    void check_size(const double n_coarse_cells,
                    const unsigned int refinements,
                    const Parameters &parameters,
                    const Origin &origin)
    {
      const unsigned int dim = parameters.dimension;
      const double nodes_per_cell = parameters.element == Element::P1   ? 0.5
                                    : parameters.element == Element::Q1 ? 1
                                                                        : 1U << dim;
      const double n_unknowns =
          std::ldexp(n_coarse_cells, dim * refinements) * nodes_per_cell * (dim + 1);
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

    /// Halves the subdivisions as far as they are even, to keep the coarse mesh small.
    MeshDescription box_mesh(const Triple &size,
                             Triple subdivisions,
                             const unsigned int refinements,
                             const Parameters &parameters,
                             const Origin &origin)
    {
      const auto [nx, ny, nz] = subdivisions;
      const auto are_multiples = [&](const double n) {
        return std::fmod(subdivisions[0], n) + std::fmod(subdivisions[1], n) +
                   std::fmod(subdivisions[2], n) ==
               0;
      };
      if (!are_multiples(1))
        throw InputError(origin, "Subdivisions must be whole numbers", "Round them.");

      const bool triangles = parameters.element == Element::P1;
      const double n_children = 1U << parameters.dimension;
      double n_cells = nx * ny * std::max(nz, 1.) * (triangles ? 2 : 1);
      unsigned int halvings = 0;
      for (; !triangles && are_multiples(2) && n_cells >= 64 * n_children && halvings < 6;
           ++halvings) {
        n_cells /= n_children;
        for (double &n : subdivisions)
          n /= 2;
      }
      check_size(n_cells, refinements + halvings, parameters, origin);
      MeshDescription mesh =
          make_box(size,
                   {unsigned(subdivisions[0]), unsigned(subdivisions[1]),
                    unsigned(subdivisions[2])},
                   triangles);
      mesh.refinements = halvings;
      return mesh;
    }

    std::string digest_of(const MeshDescription &mesh,
                          const std::vector<MeshRegion> &regions)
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
      for (const auto &face : mesh.faces) {
        add(face.vertices);
        add(face.boundaries);
      }
      for (const MeshGroup &boundary : mesh.boundaries)
        add(boundary.name);
      for (const MeshRegion &region : regions)
        add(region.cells);
      return std::to_string(mesh.cells.size()) + " cells with checksum " +
             std::to_string(checksum);
    }
  } // namespace

  std::vector<MeshRegion> read_mesh(Reading &reading, Parameters &parameters)
  {
    SectionReader in(reading, "Mesh");
    const bool is_2d = reading.dimension == 2;
    MeshDescription &mesh = parameters.mesh;
    std::vector<MeshRegion> regions;

    const auto file = in.file(
        {"File", "", "An ASCII Gmsh mesh, version 2.2 or 4.1, which replaces the box."});
    if (!file.empty()) {
      mesh = describe_mesh(GmshFile(read_text(file, in.origin_of("File"), 1024), file),
                           reading.dimension, regions);
      in.restate("File", file, digest_of(mesh, regions));
    }
    const bool has_triangles = !file.empty() && mesh.cells[0].vertices.size() == 3;

    const Triple size =
        in.constant_vector({"Size", is_2d ? "42, 75" : "42, 75, 75",
                            "The edges of the box, which starts at the origin."},
                           Quantity{"mm"}.above(0));
    const Triple subdivisions = in.constant_vector(
        {"Subdivisions", is_2d ? "34, 61" : "8, 14, 14",
         "The box's cells along each axis. P1 cuts each into two triangles."},
        Quantity().at_least(1));
    parameters.element = static_cast<Element>(in.choice(
        {"Element", has_triangles ? "P1" : "Q1",
         "For displacement and slip alike. P1 is the default for a File of triangles. Q1 "
         "and P1 lock and kink late on coarse meshes; Q2 does not."},
        {"Q1", "P1", "Q2"}));
    const unsigned int refinements =
        in.integer({"Global refinements", "0",
                    "How often all cells are halved to give the initial mesh."},
                   0, 10);
    in.finish();

    const bool wants_triangles = parameters.element == Element::P1;
    if (wants_triangles && !is_2d)
      throw InputError(in.origin_of("Element"), "P1 exists in 2D only", "Use Q1 or Q2.");
    if (file.empty())
      mesh = box_mesh(size, subdivisions, refinements, parameters,
                      in.origin_of("Subdivisions"));
    else if (wants_triangles != has_triangles)
      throw InputError(in.origin_of("Element"),
                       "this element does not fit the cells of " + file.string(),
                       has_triangles ? "Triangles need P1."
                                     : "Quadrilaterals need Q1 or Q2.");
    else
      check_size(mesh.cells.size(), refinements, parameters,
                 in.origin_of("Global refinements"));
    mesh.refinements += refinements;
    return regions;
  }

  unsigned int find_group(const std::vector<MeshGroup> &groups,
                          const std::string &name,
                          const std::string &kind,
                          const Origin &origin)
  {
    const std::string wanted = folded(without_quotes(name));
    std::vector<std::string> names;
    for (const MeshGroup &group : groups) {
      if (folded(group.name) == wanted)
        return names.size();
      names.push_back(group.name);
    }
    for (unsigned int i = 0; i < groups.size(); ++i)
      if (std::to_string(groups[i].number) == wanted)
        return i;
    throw InputError(origin, "the mesh has no " + kind + " '" + name + "'",
                     suggest(name, names));
  }
} // namespace kinkband
