#include <kinkband/case/programme.h>

#include <numeric>

namespace kinkband
{
  namespace
  {
    /// The largest number of points at which a formula in x, y, z and t is sampled. One
    /// point would not do, since a load may vanish there, or may travel along its
    /// boundary.
    constexpr std::size_t max_places = 12;

    /// The number of even intervals at which a span of time is sampled. A pulse that is
    /// shorter than one interval may be missed, unless it comes from a table, whose
    /// points are all sampled.
    constexpr unsigned int n_time_samples = 256;

    using Coordinates = std::vector<double>;

    Coordinates difference(Coordinates a, const Coordinates &b)
    {
      std::transform(a.begin(), a.end(), b.begin(), a.begin(), std::minus<>());
      return a;
    }

    double inner(const Coordinates &a, const Coordinates &b)
    {
      return std::inner_product(a.begin(), a.end(), b.begin(), 0.);
    }
  } // namespace

  Programme::Programme(const Parameters &parameters)
      : end_time(parameters.time.end_time)
  {
    // Adds an entry for each formula that depends on time. Its sample points are spread
    // evenly over the list of `vertices`.
    const auto add = [&](const auto &formulas, const Vertices &vertices) {
      for (const auto &given : formulas)
        if (const std::optional<Expression> formula = given;
            formula && formula->depends_on_time()) {
          Entry &entry = entries.emplace_back(Entry{*formula, {}});
          const std::size_t n =
              formula->depends_on_space() ? std::min(vertices.size(), max_places) : 1;
          for (std::size_t k = 0; k < n; ++k)
            entry.places.push_back(
                parameters.mesh
                    .vertices[vertices[n > 1 ? k * (vertices.size() - 1) / (n - 1) : 0]]);
        }
    };
    for (const BoundaryParameters &boundary : parameters.boundaries) {
      const Vertices vertices = parameters.mesh.boundaries[boundary.boundary].vertices();
      add(boundary.displacement, vertices);
      add(boundary.traction, vertices);
      add(std::array{boundary.slip, boundary.pressure}, vertices);
    }
    Vertices all(parameters.mesh.vertices.size());
    std::iota(all.begin(), all.end(), 0);
    add(parameters.body_force, all);
    for (const WallParameters &wall : parameters.walls)
      add(wall.displacement, all);
    for (const PeriodicJump &jump : parameters.periodic_jumps)
      add(jump.components, all);
    for (const MaterialParameters &material : parameters.materials)
      is_viscous |= material.slip_enabled && !material.viscosity.is_zero();

    const std::vector<double> times = sample_times(0, end_time);
    for (Entry &entry : entries)
      for (const Triple &place : entry.places)
        for (const double time : times)
          try {
            entry.unit = std::max(entry.unit, std::abs(entry.formula(place, time)));
          } catch (const InputError &) {
            continue; // The run reports this error if it needs that time and place.
          }
  }

  std::vector<double> Programme::sample_times(const double from, const double to) const
  {
    std::vector<double> times;
    for (unsigned int k = 0; k <= n_time_samples; ++k)
      times.push_back(from + (to - from) * k / n_time_samples);
    for (const Entry &entry : entries)
      for (const auto &table : entry.formula.tables())
        for (const Table::Point &point : table->points)
          if (point[0] > from && point[0] < to)
            times.push_back(point[0]);
    return times;
  }

  std::vector<double> Programme::operator()(const double time) const
  {
    Coordinates point;
    for (const Entry &entry : entries)
      for (const Triple &place : entry.places)
        point.push_back(entry.unit > 0 ? entry.formula(place, time) / entry.unit : 0);
    if (is_viscous)
      point.push_back(time / end_time);
    return point;
  }

  double Programme::deviation(const double from, const double to) const
  {
    const Coordinates start = (*this)(from);
    const Coordinates chord = difference((*this)(to), start);
    const double square = inner(chord, chord);
    double largest = 0;
    for (const double time : sample_times(from, to)) {
      const Coordinates way = difference((*this)(time), start);
      const double share =
          square > 0 ? std::clamp(inner(way, chord) / square, 0., 1.) : 0;
      for (std::size_t i = 0; i < way.size(); ++i)
        largest = std::max(largest, std::abs(way[i] - share * chord[i]));
    }
    return largest;
  }

  double
  Programme::change(const double from, const double to, const double least_size) const
  {
    double largest = is_viscous ? (to - from) / std::max(to, least_size * end_time) : 0;
    for (const Entry &entry : entries) {
      double size = least_size * entry.unit;
      double way = 0;
      for (const Triple &place : entry.places) {
        const double value = entry.formula(place, from);
        size = std::max(size, std::abs(value));
        way = std::max(way, std::abs(entry.formula(place, to) - value));
      }
      largest = std::max(largest, size > 0 ? way / size : 0);
    }
    return largest;
  }

  std::vector<double> Programme::positions(const std::vector<double> &times,
                                           const double from,
                                           const double to) const
  {
    const Coordinates start = (*this)(from);
    const Coordinates chord = difference((*this)(to), start);
    std::vector<double> result(times.size());
    std::transform(times.begin(), times.end(), result.begin(), [&](const double time) {
      return inner(difference((*this)(time), start), chord) / inner(chord, chord);
    });
    return result;
  }

  double
  Programme::alignment(const double first, const double second, const double third) const
  {
    Coordinates a = difference((*this)(second), (*this)(first));
    Coordinates b = difference((*this)(third), (*this)(second));
    if (is_viscous)
      a.back() = b.back() = 0;
    const double lengths = std::sqrt(inner(a, a) * inner(b, b));
    return lengths > 0 ? inner(a, b) / lengths : 1;
  }
} // namespace kinkband
