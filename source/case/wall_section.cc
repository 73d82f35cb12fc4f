#include <kinkband/case/find_group.h>
#include <kinkband/case/sections.h>
#include <kinkband/input/text.h>
#include <kinkband/mesh/face_list.h>
#include <kinkband/mesh/geometry.h>

#include <algorithm>

namespace kinkband
{
  namespace
  {
    /// A wall may start inside the body by this fraction of the body's size, since a mesh
    /// file has rounded coordinates.
    constexpr double tolerable_overlap = 1e-6;

    Triple
    unit_vector(const Triple &vector, const std::string &name, const SectionReader &in)
    {
      if (length_of(vector) == 0)
        throw InputError(in.origin_of(name), name + " is the zero vector",
                         "Give it a direction.");
      return plus_multiple({}, 1 / length_of(vector), vector);
    }

    /// Reads the entries that give the wall's shape and position. Returns false unless
    /// they describe exactly one plane, roller or punch.
    bool read_shape(SectionReader &in, const unsigned int dim, WallParameters &wall)
    {
      const auto vector = [&](const Declaration &declaration, const Quantity &quantity) {
        const std::vector<Triple> given = in.points(declaration, quantity, dim);
        if (given.size() > 1)
          throw InputError(in.origin_of(declaration.name),
                           declaration.name + " has a semicolon",
                           "Give one number for each axis.");
        return given.empty() ? std::nullopt : std::optional(given[0]);
      };
      const auto point = vector(
          {"Point", "", "A point of a plane, or the centre of a roller or a punch."},
          {"mm"});
      const auto normal = vector(
          {"Normal", "", "Makes the wall a plane. It points towards the specimen."}, {});
      const auto size = vector(
          {"Size", "", "Makes the wall a punch: a box with these edges along the axes."},
          Quantity{"mm"}.above(0));
      const auto radius = in.optional_expression(
          {"Radius", "",
           "That of a punch's corners, or else it makes the wall a roller."},
          Quantity{"mm"}.at_least(0), Variables::none);
      const auto axis =
          vector({"Axis", "", "Of a roller in 3D, if it is not the z axis."}, {});

      wall.shape = normal ? WallShape::plane
                   : size ? WallShape::punch
                          : WallShape::roller;
      wall.point = point.value_or(Triple());
      wall.size = size.value_or(Triple());
      wall.radius = radius.value_or(0)({});
      if (wall.shape != WallShape::punch)
        wall.direction = normal ? unit_vector(*normal, "Normal", in)
                                : unit_vector(axis.value_or(Triple{0, 0, 1}), "Axis", in);

      const bool is_roller = wall.shape == WallShape::roller;
      return point && !(normal && (size || radius)) && (!is_roller || wall.radius > 0) &&
             (!axis || (is_roller && dim == 3));
    }

    /// A face of the body that the wall may touch, with its outward normal.
    struct TouchedFace
    {
      Triple middle;
      Triple normal;
    };

    std::vector<TouchedFace> touched_faces(const WallParameters &wall,
                                           const MeshDescription &mesh)
    {
      const FaceList faces(mesh);
      std::vector<TouchedFace> touched;
      for (const unsigned int boundary : wall.touches) {
        const std::size_t n_before = touched.size();
        for (const Entity &part : mesh.boundaries[boundary].parts)
          if (const auto side =
                  mesh.is_face(part) ? faces.find(part.vertices) : std::nullopt)
            touched.push_back({middle_of(mesh, part.key()),
                               outward_normal(mesh, mesh.cells[side->cell], part)});
        if (touched.size() == n_before)
          throw InputError(wall.origin,
                           "wall '" + wall.name + "' touches '" +
                               mesh.boundaries[boundary].name + "', which has no faces",
                           "Name a part of the surface.");
      }
      return touched;
    }

    /// Throws if at t = 0 the wall overlaps the body, or faces away from the boundaries
    /// that it is to touch. It also sets wall.mount_direction.
    void check_place(WallParameters &wall, const MeshDescription &mesh)
    {
      const Triple centre = plus_multiple(wall.point, 1, wall.displacement_at(0));
      const auto distance_of = [&](const Triple &place) {
        return wall.distance(plus_multiple(place, -1, centre), mesh.dimension);
      };
      const auto [lower, upper] = bounding_box(mesh);
      const double tolerance = tolerable_overlap * distance(lower, upper);
      const std::vector<TouchedFace> faces = touched_faces(wall, mesh);

      std::vector<Triple> places = mesh.vertices;
      for (const TouchedFace &face : faces)
        places.push_back(face.middle);
      const auto [deepest, furthest] = std::minmax_element(
          places.begin(), places.end(), [&](const Triple &a, const Triple &b) {
            return distance_of(a).gap < distance_of(b).gap;
          });
      const bool is_plane = wall.shape == WallShape::plane;
      if (is_plane && distance_of(*furthest).gap <= tolerance)
        throw InputError(wall.origin,
                         "wall '" + wall.name +
                             "' faces away from the body, which lies behind it",
                         "Its Normal has to point towards the specimen: turn it round.");
      if (const double depth = -distance_of(*deepest).gap; depth > tolerance)
        throw InputError(wall.origin,
                         "wall '" + wall.name + "' starts inside the body: " +
                             point_text(*deepest, mesh.dimension) + " lies " +
                             (std::ostringstream() << depth).str() + " deep in it",
                         std::string("Move it back, and press it in with a Displacement "
                                     "that starts from zero.") +
                             (is_plane ? "" : " Its Point is its centre."));

      // Find the nearest face whose outward normal points towards the wall. A roller or a
      // punch is mounted along the normal of that face.
      const TouchedFace *nearest = nullptr;
      for (const TouchedFace &face : faces)
        if (const Distance own = distance_of(face.middle);
            dot(own.normal, face.normal) < 0 &&
            (nearest == nullptr ||
             own.gap < distance_of(nearest->middle).gap - tolerance))
          nearest = &face;
      if (nearest == nullptr)
        throw InputError(wall.origin,
                         "wall '" + wall.name +
                             "' faces away from the boundaries that it touches" +
                             (is_plane ? "" : ", or starts inside the body"),
                         "Check Touches and its position.");
      wall.mount_direction =
          is_plane ? wall.direction : plus_multiple({}, -1, nearest->normal);
    }
  } // namespace

  std::vector<std::string> touched_names(const Document::Section &section)
  {
    const Document::Entry *entry = section.find("Touches");
    return entry == nullptr || entry->value.empty() ? std::vector<std::string>()
                                                    : split(entry->value, ',');
  }

  WallParameters read_wall(Reading &reading,
                           const Document::NamedSection &section,
                           const MeshDescription &mesh)
  {
    SectionReader in(reading, "Wall " + section.name);
    WallParameters wall;
    wall.name = without_quotes(section.name);
    wall.origin = section.origin;
    in.text({"Touches", "",
             "The boundaries that this rigid body can touch, separated by commas."});
    const bool is_well_defined = read_shape(in, reading.dimension, wall);
    const auto displacement =
        read_components(in, reading.dimension, "Displacement ",
                        "Moves it along x. It may depend on t only.", {"mm"});
    wall.friction =
        in.number({"Friction coefficient", "0", "Coulomb's, between it and the body."},
                  Quantity().at_least(0));
    wall.stiffness = in.optional_expression(
                           {"Stiffness", "",
                            "Mounts it on a spring, which gives way along the normal. In "
                            "2D it is for each unit of thickness."},
                           Quantity{reading.dimension == 2 ? "N/mm^2" : "N/mm"}.above(0),
                           Variables::none)
                         .value_or(0)({});
    in.finish();

    const std::vector<MeshGroup> groups(mesh.boundaries.begin(), mesh.boundaries.end());
    for (const std::string &name : touched_names(section.section))
      wall.touches.push_back(
          find_group(groups, name, "boundary", in.origin_of("Touches")));
    std::sort(wall.touches.begin(), wall.touches.end());
    wall.touches.erase(std::unique(wall.touches.begin(), wall.touches.end()),
                       wall.touches.end());
    if (!is_well_defined || wall.touches.empty())
      throw InputError(wall.origin,
                       "wall '" + wall.name +
                           "' is not a plane, a roller or a punch that touches something",
                       "Give it Touches and a Point, and either a Normal, or a Radius, "
                       "or a Size and perhaps a Radius.");
    if (wall.shape == WallShape::punch &&
        2 * wall.radius >
            *std::min_element(wall.size.begin(), wall.size.begin() + reading.dimension))
      throw InputError(in.origin_of("Radius"),
                       "the corners of wall '" + wall.name + "' are wider than it is",
                       "Keep the Radius to half of each Size.");
    if (std::any_of(groups.begin(), groups.end(), [&](const MeshGroup &group) {
          return folded(group.name) == folded(wall.name);
        }))
      throw InputError(
          wall.origin,
          "wall '" + wall.name +
              "' has the name of a boundary, and so would their columns in the history",
          "Rename it, as in 'Wall " + wall.name + " plate'.");
    for (unsigned int j = 0; j < 3; ++j)
      if ((wall.displacement[j] = displacement[j].value_or(0)).depends_on_space())
        throw InputError(wall.displacement[j].origin(),
                         "the Displacement of a wall depends on the position",
                         "It is rigid: give a formula in t.");

    check_place(wall, mesh);
    return wall;
  }
} // namespace kinkband
