#include <kinkband/case/sections.h>
#include <kinkband/input/layup.h>
#include <kinkband/input/text.h>
#include <kinkband/mesh/colouring.h>
#include <kinkband/mesh/geometry.h>

namespace kinkband
{
  namespace
  {
    /// A cell may reach into the next ply by this fraction of a ply's thickness, since a
    /// mesh file has rounded coordinates. The same number bounds the sine of the angle
    /// between a cell's normal and the normal of a Wrinkle.
    constexpr double ply_tolerance = 1e-3;

    /// The limit for the copies that orient_materials() makes. Each orientation of the
    /// mesh file becomes a material of its own.
    constexpr std::size_t max_orientations = 1000;

    /// The axes along which a displacement or a force changes with time.
    std::set<unsigned int> loaded_axes(const Parameters &parameters)
    {
      std::set<unsigned int> axes;
      for (unsigned int j = 0; j < 3; ++j) {
        const auto note = [&](const std::optional<Expression> &load) {
          if (load && load->depends_on_time())
            axes.insert(j);
        };
        note(parameters.body_force[j]);
        for (const BoundaryParameters &boundary : parameters.boundaries) {
          note(boundary.displacement[j]);
          note(boundary.traction[j]);
        }
        for (const PeriodicJump &jump : parameters.periodic_jumps)
          note(jump.components[j]);
        for (const WallParameters &wall : parameters.walls)
          note(wall.displacement[j]);
      }
      return axes;
    }

    /// Chooses the 0° direction of the plies, for a mesh file whose orientations have no
    /// common one. The choice matters because a Misalignment tilts all plies about the
    /// axis that lies in the layers and is perpendicular to the 0° direction.
    ///
    /// The direction becomes the axis of the load, or y if there is not exactly one such
    /// axis. Each of the mesh's layer_axes is rewritten as that direction and an angle
    /// from it, which leaves its fibres as they are.
    void count_angles_from_load(Parameters &parameters, Remarks &remarks)
    {
      const std::set<unsigned int> loaded = loaded_axes(parameters);
      const unsigned int axis = loaded.size() == 1 ? *loaded.begin() : 1;
      const bool is_doubtful =
          loaded.size() != 1 &&
          std::any_of(
              parameters.materials.begin(), parameters.materials.end(),
              [](const MaterialParameters &m) { return !m.misalignment.is_zero(); });
      (is_doubtful ? remarks.warnings : remarks.notes)
          .push_back(
              std::string("The mesh's orientations share no first axis, so the plies' "
                          "angles count from ") +
              "xyz"[axis] + ", and a Misalignment tilts the fibres along it." +
              (is_doubtful ? " If that is not meant, give all orientations the 0 "
                             "degree axis and an additional rotation."
                           : ""));
      // The reader of the mesh has counted the angles from y already.
      if (axis == 1)
        return;

      for (auto &[zero, m, angle] : parameters.mesh.layer_axes) {
        // s is the direction of the fibres. The new 0° direction is the load's axis,
        // projected onto the layers, or s itself if that axis is within 30° of the normal
        // m.
        const Triple s =
            plus_multiple(plus_multiple({}, std::cos(angle * M_PI / 180), zero),
                          std::sin(angle * M_PI / 180), cross(m, zero));
        zero = plus_multiple({}, -m[axis], m);
        zero[axis] += 1;
        if (length_of(zero) < 0.5)
          zero = s;
        angle = std::round(1e6 * 180 / M_PI *
                           std::atan2(dot(s, cross(m, zero)), dot(s, zero))) /
                1e6;
      }
    }
  } // namespace

  std::vector<double> read_layup(SectionReader &in)
  {
    const std::string text = in.text(
        {"Layup", "",
         "The angles of plies that share the body equally along m, as in "
         "`[45/0/-45/90]2s`. They add to "
         "In-plane angle. It makes a 2D case a section through a wide laminate, unless "
         "that has `Plane = plate`."});
    if (text.empty())
      return {};
    std::vector<double> angles = parse_layup(text, in.origin_of("Layup"));
    std::vector<std::string> listed(angles.size());
    std::transform(angles.begin(), angles.end(), listed.begin(), exact_text);
    in.restate("Layup", text, joined(listed, "/"));
    return angles;
  }

  std::array<Expression, 3> read_slip_normal(SectionReader &in,
                                             const unsigned int dimension)
  {
    return in.vector({"Slip normal", dimension == 2 ? "1, 0" : "1, 0, 0",
                      "m, perpendicular to s. It is normalised."},
                     {}, Variables::space);
  }

  Stack read_stack(Reading reading)
  {
    if (reading.is_plate)
      return {};
    const Document::Section *mesh = reading.document.find("Mesh");
    const Document::Entry *wrinkle = mesh != nullptr ? mesh->find("Wrinkle") : nullptr;
    SectionReader in(reading, "Material");
    Stack stack;
    stack.angles = read_layup(in);
    stack.origin = in.origin_of("Layup");
    if (!stack.has_layup() && (wrinkle == nullptr || wrinkle->value.empty()))
      return stack;

    const std::array<Expression, 3> normal = read_slip_normal(in, reading.dimension);
    const bool varies = std::any_of(normal.begin(), normal.end(),
                                    std::mem_fn(&Expression::depends_on_space));
    for (unsigned int j = 0; j < 3 && !varies; ++j) {
      stack.normal[j] = normal[j]({});
      stack.axis =
          std::abs(stack.normal[j]) > std::abs(stack.normal[stack.axis]) ? j : stack.axis;
    }
    const double length = length_of(stack.normal);
    if (length == 0 || (stack.has_layup() && std::abs(stack.normal[stack.axis]) < length))
      throw InputError(in.origin_of("Slip normal"),
                       stack.has_layup()
                           ? "a Layup needs a Slip normal along x, y or z"
                           : "a Wrinkle needs one Slip normal for the whole body",
                       "Tilt the layers with Misalignment. In a mesh file, plies can "
                       "also be regions with their own In-plane angle.");
    stack.normal = plus_multiple({}, 1 / length, stack.normal);
    return stack;
  }

  void fit_stack(Stack &stack, const MeshDescription &mesh)
  {
    const auto [lower, upper] = bounding_box(mesh);
    stack.body_size = distance(lower, upper);
    if (!stack.has_layup())
      return;
    stack.lowest = lower[stack.axis];
    stack.ply_thickness = (upper[stack.axis] - stack.lowest) / stack.angles.size();

    const double margin = ply_tolerance * stack.ply_thickness;
    for (const Entity &cell : mesh.cells) {
      const auto [from, to] = bounding_box(mesh, cell.vertices);
      const unsigned int last = stack.ply_at(plus_multiple(to, -margin, {1, 1, 1}));
      for (unsigned int ply = stack.ply_at(plus_multiple(from, margin, {1, 1, 1}));
           ply < last; ++ply)
        if (!are_parallel(stack.angles[ply], stack.angles[ply + 1]))
          throw InputError(
              stack.origin,
              "the cell at " + point_text(centroid(mesh, cell.vertices), mesh.dimension) +
                  " lies in both ply " + std::to_string(ply + 1) + " and ply " +
                  std::to_string(ply + 2),
              std::string(
                  "Cells have to end on ply boundaries. Make Mesh/Subdivisions along ") +
                  "xyz"[stack.axis] + " a multiple of " +
                  std::to_string(stack.least_subdivisions()) +
                  ", or give a mesh file so many equal layers of cells.");
    }
  }

  void orient_materials(Parameters &parameters, Remarks &remarks)
  {
    MeshDescription &mesh = parameters.mesh;
    const Stack &stack = parameters.stack;
    std::map<std::pair<unsigned int, unsigned int>, unsigned int> copies;
    std::size_t n_oriented = 0;
    if (mesh.lacks_reference && mesh.dimension == 3 &&
        std::any_of(parameters.materials.begin(), parameters.materials.end(),
                    std::mem_fn(&MaterialParameters::takes_mesh_axes)))
      count_angles_from_load(parameters, remarks);
    for (MeshDescription::Cell &cell : mesh.cells) {
      if (!cell.axes || !parameters.materials[cell.material].takes_mesh_axes)
        continue;
      const LayerAxes &axes = mesh.layer_axes[*cell.axes];
      const auto [copy, is_new] =
          copies.try_emplace({cell.material, *cell.axes}, parameters.materials.size());
      if (is_new) {
        MaterialParameters material = parameters.materials[cell.material];
        std::copy(axes.direction.begin(), axes.direction.end(),
                  material.slip_direction.begin());
        std::copy(axes.normal.begin(), axes.normal.end(), material.slip_normal.begin());
        material.ply_angle = axes.angle;
        material.fingerprint += std::to_string(*cell.axes);
        parameters.materials.push_back(std::move(material));
      }
      cell.material = copy->second;
      ++n_oriented;
      if (copies.size() > max_orientations)
        throw InputError(parameters.origin, "the mesh has over 1,000 orientations",
                         "Give Slip direction and Slip normal as formulas or fields.");
      if (stack.wrinkle && length_of(cross(axes.normal, stack.normal)) > ply_tolerance)
        throw InputError(stack.wrinkle->origin(),
                         "a Wrinkle cannot be combined with the mesh's orientations, "
                         "unless their normal is x",
                         "Give the plies as a Layup, with their Slip normal.");
    }
    if (!mesh.layer_axes.empty())
      remarks.notes.push_back("The mesh's orientations give s and m in " +
                              std::to_string(n_oriented) + " of " +
                              std::to_string(mesh.cells.size()) +
                              " cells, and the case in the others.");
  }

  void separate_plies(Parameters &parameters)
  {
    const std::vector<MaterialParameters> &materials = parameters.materials;
    MeshDescription &mesh = parameters.mesh;
    if (!parameters.has_separate_slip_nodes())
      return;

    // Number the materials so that those with the same fingerprint get the same number.
    std::map<std::string, unsigned int> descriptions;
    std::vector<unsigned int> description_of;
    description_of.reserve(materials.size());
    for (const MaterialParameters &material : materials)
      description_of.push_back(
          descriptions.try_emplace(material.fingerprint, descriptions.size())
              .first->second);

    // Cells are of one kind if they agree in that number and in their ply's angle, modulo
    // 180°. The slip is continuous only within a kind.
    std::map<std::pair<unsigned int, double>, unsigned int> kinds;
    std::vector<unsigned int> kind_of_cell;
    for (const MeshDescription::Cell &cell : mesh.cells) {
      const double angle =
          std::fmod(parameters.stack.angle_at(centroid(mesh, cell.vertices)) + 180, 180);
      kind_of_cell.push_back(
          kinds.try_emplace({description_of[cell.material], angle}, kinds.size())
              .first->second);
    }
    colour_cells(mesh, kind_of_cell);
  }
} // namespace kinkband
