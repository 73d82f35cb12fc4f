// The members of LoadGauge for a prescribed motion that keeps changing its direction.
#include <kinkband/base/precision.h>
#include <kinkband/diagnostics/load_gauge.h>
#include <kinkband/mechanics/mechanical_scales.h>

namespace kinkband
{
  namespace
  {
    /// The prescribed displacements are sampled at evenly spaced times, the *stations*,
    /// which divide the run into this many intervals.
    constexpr unsigned int n_stations = 128;

    /// The prescribed motion counts as *turning*, as in a large twist, if its direction
    /// changes at more stations than this. A piecewise linear loading, such as loading
    /// and unloading, changes its direction at no more than two stations for each of its
    /// corners. With up to eight corners it is therefore not taken for a turning motion.
    constexpr unsigned int max_corner_stations = n_stations / 8;

    /// The change of the prescribed displacements between two times.
    Vector motion_between(const Discretization &discretization,
                          const double start,
                          const double end)
    {
      Vector motion = plus_multiple(discretization.supports.values(end), -1,
                                    discretization.supports.values(start));
      clear_entries(motion, slip_unknowns(discretization.space));
      return motion;
    }

    /// The largest distance by which `motion` moves any node. Collective.
    double stroke_of(const Space &space, const Vector &motion)
    {
      return max_over(motion, [&](const unsigned int i) {
        Triple way{};
        if (i % space.n_components() == 0)
          std::copy_n(motion.begin() + i, space.n_displacements, way.begin());
        return length_of(way);
      });
    }
  } // namespace

  void LoadGauge::survey_motion(const Discretization &discretization)
  {
    std::optional<Vector> last_way;
    unsigned int n_turns = 0;
    double travel = 0;
    double direction = 1;
    for (unsigned int k = 0; k < n_stations; ++k) {
      const double start = parameters.time.end_time * k / n_stations;
      Vector way = motion_between(discretization, start,
                                  parameters.time.end_time * (k + 1) / n_stations);
      const double stroke = stroke_of(discretization.space, way);
      if (stroke == 0)
        continue;
      way /= way.l2_norm();
      if (last_way) {
        const double cosine = way * *last_way;
        n_turns += std::abs(cosine) < 1 - sqrt_epsilon ? 1 : 0;
        // A turn by more than 120° is a reversal, after which the travel runs backwards.
        direction *= cosine < -0.5 ? -1 : 1;
      }
      stations.push_back({start, travel, direction});
      travel += direction * stroke;
      last_way = std::move(way);
    }
    if (n_turns <= max_corner_stations)
      stations.clear();
  }

  LoadGauge::Reading LoadGauge::read_along_motion(const Discretization &discretization,
                                                  const Vector &reactions,
                                                  const double time) const
  {
    Assert(!stations.empty(), dealii::ExcMessage("The motion does not turn."));
    const Station &station =
        *std::find_if(stations.rbegin(), stations.rend() - 1,
                      [&](const Station &each) { return each.time < time; });
    const double spacing = parameters.time.end_time / n_stations;
    Vector forward = motion_between(discretization, station.time, station.time + spacing);
    forward *= station.direction;
    const auto signed_stroke = [&](const Vector &way) {
      return std::copysign(stroke_of(discretization.space, way), way * forward);
    };

    // The velocity is a backward difference. While the motion pauses, the direction at
    // the last station takes its place.
    const double instant = std::sqrt(sqrt_epsilon) * spacing;
    Vector tangent = motion_between(discretization, std::max(time - instant, 0.),
                                    std::max(time, instant));
    if (tangent.linfty_norm() == 0)
      tangent = forward;
    return {reactions * tangent / signed_stroke(tangent),
            station.travel +
                signed_stroke(motion_between(discretization, station.time, time))};
  }
} // namespace kinkband
