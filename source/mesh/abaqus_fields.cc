#include <kinkband/input/text.h>
#include <kinkband/mesh/abaqus_fields.h>

#include <algorithm>

namespace kinkband
{
  namespace
  {
    /// The limit of AbaqusFields::charge(), which bounds the time and memory for one
    /// deck.
    constexpr std::size_t max_abaqus_entries = 50000000;
  } // namespace

  void AbaqusFields::fail(const std::string &cause, const std::string &remedy) const
  {
    throw InputError(line->origin(), cause, remedy);
  }

  void AbaqusFields::charge(const std::size_t n_entries)
  {
    if ((n_read += n_entries) > max_abaqus_entries)
      fail("the mesh is past the limit of 50 million entries",
           "Export fewer instances and sets.");
  }

  std::vector<std::string> AbaqusFields::texts(const AbaqusLine &data)
  {
    line = &data;
    charge(1);
    std::vector<std::string> fields = data.fields();
    for (std::string &field : fields)
      field = parameters.substituted(field, data);
    return fields;
  }

  std::string AbaqusFields::option(const AbaqusBlock &block, const std::string &name)
  {
    line = &block.line;
    return parameters.substituted(block.option(name), block.line);
  }

  double AbaqusFields::number(std::string field) const
  {
    const std::string written = field.substr(0, 40);
    std::replace_if(
        field.begin(), field.end(), [](const char c) { return c == 'd' || c == 'D'; },
        'e');
    if (const auto value = field.empty() ? 0. : to_number(field))
      return *value;
    fail("'" + written + "' stands where a number is expected");
  }

  double AbaqusFields::label(const std::string &field) const
  {
    const double value = number(field);
    if (value != std::floor(value) || value < 1 || value > 1e15)
      fail("'" + field.substr(0, 40) +
           "' stands where the number of a node or element is expected");
    return value;
  }

  std::array<Triple, 3> AbaqusFields::points(const AbaqusLine &data)
  {
    const std::vector<std::string> fields = texts(data);
    std::array<Triple, 3> result{};
    for (std::size_t i = 0; i < std::min<std::size_t>(fields.size(), 9); ++i)
      result[i / 3][i % 3] = number(fields[i]);
    return result;
  }

  RigidFrame AbaqusFields::frame_through(const Triple &origin,
                                         const Triple &a,
                                         const Triple &b) const
  {
    if (const auto frame = RigidFrame::through(origin, a, b))
      return *frame;
    fail("these points span no coordinate system");
  }

  std::vector<RigidMotion> AbaqusFields::placement(const AbaqusBlock &instance)
  {
    // A line of three numbers is a translation. A line of seven is a rotation, given by
    // two points a and b on its axis and the angle in degrees.
    std::vector<RigidMotion> motions;
    for (const AbaqusLine &data : instance.data)
      if (const auto [a, b, angle] = points(data); data.fields().size() < 7)
        motions.push_back({a});
      else if (angle[0] != 0 || a != b)
        motions.push_back({a,
                           plus_multiple({}, 1 / distance(b, a), plus_multiple(b, -1, a)),
                           angle[0]});
    return motions;
  }

  std::optional<RigidFrame> AbaqusFields::system(const AbaqusBlock &block)
  {
    if (block.data.empty())
      return std::nullopt;
    const auto [origin, a, unused] = points(block.data[0]);
    if (block.data[0].fields().size() <= 3)
      return RigidFrame{origin};
    if (block.data.size() > 1)
      return frame_through(origin, a, points(block.data[1])[0]);
    // Only the origin and a point a on the local x axis are given. The local z axis is
    // then the global one, and a is projected into the x-y plane.
    const Triple along{a[0] - origin[0], a[1] - origin[1], 0};
    return frame_through(origin, plus_multiple(origin, 1, along),
                         plus_multiple(origin, 1, cross({0, 0, 1}, along)));
  }

  std::optional<MeshFile::Orientation> AbaqusFields::orientation(const AbaqusBlock &block,
                                                                 const bool is_for_shell)
  {
    // A data line may hold the name of a *Distribution in place of numbers. The axes then
    // vary from element to element, which is not supported.
    const auto is_name = [&](const AbaqusLine &data) {
      const std::vector<std::string> fields = texts(data);
      return std::any_of(fields.begin(), fields.end(), [](const std::string &field) {
        return field.find_first_not_of("0123456789+-.eEdD") != std::string::npos ||
               field.find_first_of("eEdD") == 0;
      });
    };
    if (!block.allows("system", "rectangular") ||
        !block.allows("definition", "coordinates") || block.data.empty() ||
        std::any_of(block.data.begin(), block.data.end(), is_name))
      return std::nullopt;

    const auto [a, b, origin] = points(block.data[0]);
    RigidFrame frame = frame_through(origin, a, b);
    Triple reference = frame.axes[0];
    if (block.data.size() > 1) {
      const auto [axis, angle, unused] = points(block.data[1])[0];
      if (axis != 0 && axis != 1 && axis != 2 && axis != 3)
        fail("the axis of the additional rotation must be 1, 2 or 3");
      const RigidMotion turn{{}, frame.axes[std::max<int>(axis, 1) - 1], angle};
      if (is_for_shell) {
        std::rotate(frame.axes.begin(), frame.axes.begin() + std::max<int>(axis, 1),
                    frame.axes.end());
        reference = frame.axes[0];
      }
      for (Triple &each : frame.axes)
        each = turn.direction(each);
    }
    return MeshFile::Orientation{frame.axes, reference};
  }
} // namespace kinkband
