#include <kinkband/discretization/measurements.h>
#include <kinkband/evolution/load_gauge.h>

namespace kinkband
{
  namespace
  {
    /// Two platens that move apart do half of the work each. A resultant that does much
    /// less belongs to a boundary that turns, and says nothing about the load.
    constexpr double least_share_of_work = 0.2;

    std::vector<Gauge> driven_gauges(const Parameters &parameters)
    {
      std::vector<Gauge> gauges;
      for (const BoundaryParameters &boundary : parameters.boundaries)
        for (unsigned int c = 0; c < parameters.dimension; ++c)
          if (const auto &given = boundary.displacement[c] ? boundary.displacement[c]
                                  : boundary.traction[c]   ? boundary.traction[c]
                                                           : boundary.pressure;
              given && given->depends_on_time())
            gauges.push_back({boundary.boundary, c, 1});
      for (std::size_t p = 0; p < parameters.jumps.size(); ++p)
        for (unsigned int c = 0; c < parameters.dimension; ++c)
          if (parameters.jumps[p].components[c].depends_on_time())
            gauges.push_back({parameters.mesh.periodic_pairs[p].second, c, 1});
      for (std::size_t w = 0; w < parameters.walls.size(); ++w)
        for (unsigned int c = 0; c < parameters.dimension; ++c)
          if (parameters.walls[w].displacement[c].depends_on_time())
            gauges.push_back({std::int64_t(parameters.mesh.boundaries.size() + w), c, 1});
      return gauges;
    }
  } // namespace

  LoadPoint
  read_gauge(const Parameters &parameters, const Gauge &gauge, const Record &record)
  {
    if (gauge.boundary < 0)
      return {record.time, not_known, record.increment.load_after};
    const auto [force, displacement] =
        Measurements::columns_of(parameters, gauge.boundary, gauge.component);
    double travel = record.measurements[displacement];
    for (std::size_t p = 0; p < parameters.jumps.size(); ++p)
      if (const PeriodicPair &pair = parameters.mesh.periodic_pairs[p];
          pair.second == gauge.boundary &&
          !parameters.jumps[p].components[gauge.component].is_zero())
        travel -= record.measurements[Measurements::columns_of(parameters, pair.first,
                                                               gauge.component)[1]];
    return {record.time, gauge.direction * travel,
            gauge.direction * record.measurements[force]};
  }

  Gauge choose_gauge(const Parameters &parameters,
                     const Record &earlier,
                     const Record &later,
                     const Record &loaded)
  {
    Gauge best;
    double most_work =
        least_share_of_work * std::abs(later.external_work - earlier.external_work);
    for (Gauge gauge : driven_gauges(parameters)) {
      const LoadPoint from = read_gauge(parameters, gauge, earlier);
      const LoadPoint to = read_gauge(parameters, gauge, later);
      const double work =
          std::abs((from.load + to.load) / 2 * (to.displacement - from.displacement));
      // Between two that do the same, round-off is not to choose.
      if (work > (1 + 1e-6) * most_work) {
        most_work = work;
        gauge.direction = std::copysign(1, read_gauge(parameters, gauge, loaded).load);
        best = gauge;
      }
    }
    return best;
  }
} // namespace kinkband
