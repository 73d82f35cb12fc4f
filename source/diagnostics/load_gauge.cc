#include <kinkband/base/collective.h>
#include <kinkband/base/precision.h>
#include <kinkband/diagnostics/load_gauge.h>
#include <kinkband/diagnostics/measurements.h>
#include <kinkband/input/text.h>
#include <kinkband/mechanics/mechanical_scales.h>

#include <numeric>

namespace kinkband
{
  namespace
  {
    /// The number of even intervals of time at which the loading is sampled to choose the
    /// gauge.
    constexpr unsigned int n_programme_samples = 32;

    /// A boundary can give the load only if its mean displacement changes by at least
    /// this fraction of the largest prescribed displacement, or its resultant force by
    /// this fraction of the summed magnitudes of all nodal forces. Otherwise the boundary
    /// mainly turns or swells, as in torsion or under an internal pressure, and its
    /// resultant says nothing about the load.
    constexpr double least_coherence = 0.2;

    /// A punch has a nominal stress, like a flat platen, if it is at least this fraction
    /// as wide as the boundaries that it touches.
    constexpr double least_covered_share = 0.9;

    /// The edge lengths of the bounding box of some vertices.
    Triple extents_of(const MeshDescription &mesh, const Vertices &vertices)
    {
      Triple low = mesh.vertices[vertices.front()];
      Triple high = low;
      for (const unsigned int vertex : vertices)
        for (unsigned int j = 0; j < 3; ++j) {
          low[j] = std::min(low[j], mesh.vertices[vertex][j]);
          high[j] = std::max(high[j], mesh.vertices[vertex][j]);
        }
      return plus_multiple(high, -1, low);
    }

    /// The indices of the mesh's boundaries that belong to a gauge: the boundary itself,
    /// or those that the wall touches.
    std::vector<unsigned int> boundaries_of_gauge(const Parameters &parameters,
                                                  const std::size_t gauge)
    {
      const std::size_t n = parameters.mesh.boundaries.size();
      return gauge < n ? std::vector<unsigned int>{unsigned(gauge)}
                       : parameters.walls[gauge - n].touches;
    }

    Triple extents_of_gauge(const Parameters &parameters, const std::size_t gauge)
    {
      Vertices vertices;
      for (const unsigned int boundary : boundaries_of_gauge(parameters, gauge))
        for (const unsigned int vertex : parameters.mesh.boundaries[boundary].vertices())
          vertices.push_back(vertex);
      return extents_of(parameters.mesh, vertices);
    }

    /// The length of the body perpendicular to the gauge's boundary. That is its extent
    /// along the axis in which the boundary is thinnest.
    double gauge_length(const Parameters &parameters, const std::size_t gauge)
    {
      const Triple face = extents_of_gauge(parameters, gauge);
      Vertices all(parameters.mesh.vertices.size());
      std::iota(all.begin(), all.end(), 0);
      return extents_of(
          parameters.mesh,
          all)[std::min_element(face.begin(), face.begin() + parameters.dimension) -
               face.begin()];
    }

    /// The force and the displacement of a gauge, not yet multiplied by Gauge::direction.
    /// On a periodic pair with a Jump, the displacement is relative to the opposite side.
    LoadGauge::Reading read_gauge(const Parameters &parameters,
                                  const Gauge &gauge,
                                  const std::vector<double> &measurements)
    {
      const auto [force, displacement] =
          Measurements::columns_of(parameters, gauge.boundary, gauge.component);
      double travel = measurements[displacement];
      for (std::size_t p = 0; p < parameters.periodic_jumps.size(); ++p)
        if (const PeriodicPair &pair = parameters.mesh.periodic_pairs[p];
            pair.second == gauge.boundary &&
            !parameters.periodic_jumps[p].components[gauge.component].is_zero())
          travel -= measurements[Measurements::columns_of(parameters, pair.first,
                                                          gauge.component)[1]];
      return {measurements[force], travel};
    }

    /// A candidate for the gauge: a boundary or wall whose prescribed displacement or
    /// force along one axis changes with time.
    struct Driver
    {
      Gauge gauge;
      bool is_moved; ///< True for a displacement, and false for a force.

      /// The prescribed value at each sampled time, scaled to a rough strain of the body
      /// so that displacements and forces can be compared.
      std::vector<double> course{};

      double range() const
      {
        const auto [least, most] = std::minmax_element(course.begin(), course.end());
        return *most - *least;
      }
    };

    /// Whether just one boundary holds or loads the body along this axis. Equilibrium
    /// then makes its resultant zero, so it cannot give the load.
    bool is_alone(const Parameters &parameters, const unsigned int axis)
    {
      const auto acts = [&](const BoundaryParameters &boundary) {
        return boundary.displacement[axis] || boundary.traction[axis] ||
               boundary.pressure;
      };
      return std::count_if(parameters.boundaries.begin(), parameters.boundaries.end(),
                           acts) == 1 &&
             parameters.walls.empty() && parameters.periodic_jumps.empty() &&
             !parameters.body_force[axis];
    }

    std::vector<Driver> list_drivers(const Parameters &parameters)
    {
      std::vector<Driver> drivers;
      for (unsigned int c = 0; c < parameters.dimension; ++c) {
        for (const BoundaryParameters &boundary : parameters.boundaries)
          if (const auto &given = boundary.displacement[c] ? boundary.displacement[c]
                                  : boundary.traction[c]   ? boundary.traction[c]
                                                           : boundary.pressure;
              given && given->depends_on_time() && !is_alone(parameters, c))
            drivers.push_back(
                {{boundary.boundary, c, 1}, boundary.displacement[c].has_value()});
        for (std::size_t p = 0; p < parameters.periodic_jumps.size(); ++p)
          if (parameters.periodic_jumps[p].components[c].depends_on_time())
            drivers.push_back({{parameters.mesh.periodic_pairs[p].second, c, 1}, true});
        for (std::size_t w = 0; w < parameters.walls.size(); ++w)
          if (parameters.walls[w].displacement[c].depends_on_time())
            drivers.push_back(
                {{std::int64_t(parameters.mesh.boundaries.size() + w), c, 1}, true});
      }
      return drivers;
    }

    /// Returns the vector of the prescribed displacements, and that of the applied nodal
    /// forces. A pressure is taken on the undeformed surface.
    std::array<Vector, 2> loading_at(const Discretization &discretization,
                                     const Parameters &parameters,
                                     const double time)
    {
      Vector motion = discretization.supports.values(time);
      clear_entries(motion, slip_unknowns(discretization.space));
      return {motion, plus_multiple(discretization.loading.forces(time), 1,
                                    PressureLoad(discretization.space, parameters, time)
                                        .forces(zero_like(motion)))};
    }

    /// The forces and displacements of all gauges as far as the case prescribes them. See
    /// Measurements::take_prescribed().
    std::vector<double> prescribed_measurements(const Measurements &measurements,
                                                const Parameters &parameters,
                                                const Vector &motion,
                                                const double time)
    {
      Walls::Reading walls{{}, std::vector<Triple>(parameters.walls.size()), {}, {}};
      for (const WallParameters &wall : parameters.walls)
        walls.displacements.push_back(wall.displacement_at(time));
      return measurements.take_prescribed(motion, walls, time);
    }

    /// The index into Parameters::gauge_names() of the name in Output/Load.
    std::int64_t find_gauge(const Parameters &parameters)
    {
      const std::vector<std::string> names = parameters.gauge_names();
      const std::string &wanted = parameters.output.load;
      auto found = std::find(names.begin(), names.end(), wanted);
      if (found == names.end())
        found = std::find_if(names.begin(), names.end(), [&](const std::string &name) {
          return folded(name) == folded(wanted);
        });
      if (found == names.end())
        throw SharedError(InputError(parameters.output.load_origin,
                                     "Load names '" + wanted +
                                         "', which is no boundary or wall of this case",
                                     "Choose from: " + joined(names, ", ") + '.'));
      return found - names.begin();
    }
  } // namespace

  double nominal_area(const Discretization &discretization,
                      const Parameters &parameters,
                      const std::int64_t boundary)
  {
    Assert(boundary < std::int64_t(parameters.gauge_names().size()),
           dealii::ExcMessage("There is no such boundary or wall."));
    if (boundary < 0)
      return 0;
    if (const std::size_t n = parameters.mesh.boundaries.size();
        std::size_t(boundary) >= n) {
      const WallParameters &wall = parameters.walls[boundary - n];
      const Triple face = extents_of_gauge(parameters, boundary);
      for (unsigned int j = 0; j < parameters.dimension; ++j)
        if (wall.shape != WallShape::plane &&
            wall.size[j] < least_covered_share * face[j])
          return 0;
    }
    double area = 0;
    for (const unsigned int face : boundaries_of_gauge(parameters, boundary))
      area += discretization.boundaries[face].area;
    return area;
  }

  // Unless Output/Load names one, the gauge is the Driver with the largest weight. That
  // is the range of Driver::course, a rough strain, times the number of sampled intervals
  // in which it changes. In a triaxial test, the piston thus wins over a confining
  // pressure that is raised and then held. A boundary that mainly turns or swells has no
  // weight.
  LoadGauge::LoadGauge(const Discretization &discretization, const Parameters &parameters)
      : parameters(parameters)
  {
    const double diameter = discretization.space.bounding_box_diameter;
    const double force_of_unit_strain =
        discretization.walls.largest_modulus() * discretization.volume / diameter;

    const Measurements measurements(discretization);
    std::vector<Driver> drivers = list_drivers(parameters);
    const std::array<Vector, 2> start = loading_at(discretization, parameters, 0);
    // The largest change since t = 0 of any prescribed displacement, and of the nodal
    // forces in the ℓ¹ norm. Both are scaled like Driver::course.
    std::array<double, 2> whole{};
    double furthest = 0;
    for (unsigned int k = 0; k <= n_programme_samples; ++k) {
      const double time = parameters.time.end_time * k / n_programme_samples;
      const auto [motion, forces] = loading_at(discretization, parameters, time);
      const auto measured =
          prescribed_measurements(measurements, parameters, motion, time);
      for (Driver &driver : drivers) {
        const Reading reading = read_gauge(parameters, driver.gauge, measured);
        driver.course.push_back(driver.is_moved ? reading.travel / diameter
                                                : reading.load / force_of_unit_strain);
      }
      const std::array<double, 2> now{
          plus_multiple(motion, -1, start[0]).linfty_norm() / diameter,
          plus_multiple(forces, -1, start[1]).l1_norm() / force_of_unit_strain};
      whole = {std::max(whole[0], now[0]), std::max(whole[1], now[1])};
      if (now[0] + now[1] > furthest) {
        furthest = now[0] + now[1];
        peak_time = time;
      }
    }

    const auto weight_of = [&](const Driver &driver) {
      const bool is_wall =
          driver.gauge.boundary >= int(parameters.mesh.boundaries.size());
      if (!is_wall && driver.range() < least_coherence * whole[driver.is_moved ? 0 : 1])
        return 0.;
      double n_changes = 0;
      for (unsigned int k = 0; k < n_programme_samples; ++k)
        n_changes += driver.course[k + 1] != driver.course[k] ? 1 : 0;
      return driver.range() * n_changes;
    };
    const std::int64_t named =
        parameters.output.load.empty() ? -1 : find_gauge(parameters);
    const bool is_named_driven =
        std::any_of(drivers.begin(), drivers.end(),
                    [&](const Driver &driver) { return driver.gauge.boundary == named; });
    const Driver *best = nullptr;
    for (Driver &driver : drivers) {
      driver.gauge.direction =
          std::copysign(1, *std::max_element(driver.course.begin(), driver.course.end(),
                                             [](double a, double b) {
                                               return std::abs(a) < std::abs(b);
                                             }));
      // If Output/Load names a driver, take its axis with the largest range. Otherwise a
      // later driver must win by more than round-off, so that of two equal ones the first
      // is taken.
      if (is_named_driven
              ? driver.gauge.boundary == named &&
                    (best == nullptr || driver.range() > best->range())
              : weight_of(driver) >
                    (best == nullptr ? 0 : (1 + sqrt_epsilon) * weight_of(*best)))
        best = &driver;
    }
    if (best == nullptr && named >= 0)
      throw SharedError(
          InputError(parameters.output.load_origin,
                     "Load needs a boundary or a wall that is moved or loaded "
                     "along one axis, and this case has none",
                     "Remove it. All forces are in history.csv."));
    if (best == nullptr) {
      is_prescribed = whole[0] == 0;
      survey_motion(discretization);
      return;
    }

    load = drive = best->gauge;
    if (named >= 0 && !is_named_driven) {
      // A boundary that the driving wall touches gets the wall's force, with the same
      // sign. Any other boundary reacts to that force, with the opposite sign.
      const auto driven = boundaries_of_gauge(parameters, drive.boundary);
      load.boundary = named;
      load.direction *= std::count(driven.begin(), driven.end(), named) > 0 ? 1 : -1;
    }
    is_prescribed = !best->is_moved && load == drive;

    if (nominal_area(discretization, parameters, drive.boundary) == 0)
      return;

    // If a second platen moves against the driving one, the travel is only a part of the
    // body's shortening. The gauge length is reduced in the same ratio.
    double opposed = 0;
    for (const Driver &driver : drivers)
      if (driver.is_moved && best->is_moved &&
          driver.gauge.component == drive.component &&
          driver.gauge.direction != drive.direction)
        opposed = std::max(opposed, driver.range() / best->range());
    length = gauge_length(parameters, drive.boundary) / (1 + opposed);
  }

  LoadGauge::Reading LoadGauge::read(const std::vector<double> &measurements) const
  {
    Assert(load.boundary >= 0, dealii::ExcMessage("The load is on no boundary."));
    return {load.direction * read_gauge(parameters, load, measurements).load,
            drive.direction * read_gauge(parameters, drive, measurements).travel};
  }

  LoadGauge::Reading LoadGauge::read(const Discretization &discretization,
                                     const Vector &x,
                                     const Vector &reactions,
                                     const double time) const
  {
    if (!stations.empty())
      return read_along_motion(discretization, reactions, time);
    auto [motion, forces] = loading_at(discretization, parameters, peak_time);
    const auto start = loading_at(discretization, parameters, 0);
    motion -= start[0];
    forces -= start[1];
    if (const double stroke = motion.linfty_norm(); stroke > 0)
      return {reactions * motion / stroke, stroke * (x * motion) / (motion * motion)};
    const double size = forces.l1_norm();
    if (size > 0) {
      // Forces without a resultant, such as a couple, are measured by the sum of their
      // magnitudes instead.
      const double resultant = discretization.loading.rising_force(time, {0, peak_time});
      const double rise = discretization.loading.rising_force(peak_time, {0, peak_time}) -
                          discretization.loading.rising_force(0, {0, peak_time});
      return {rise > sqrt_epsilon * size
                  ? resultant
                  : size * (loading_at(discretization, parameters, time)[1] * forces) /
                        (forces * forces),
              x * forces / size};
    }
    return {not_known, not_known};
  }
} // namespace kinkband
