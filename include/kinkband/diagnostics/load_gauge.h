#pragma once

#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// A boundary or a wall, and the axis along which its load is read.
  struct Gauge
  {
    /// Index into Parameters::gauge_names(). Negative where no resultant does the work,
    /// as under a body force or in torsion.
    std::int64_t boundary = -1;
    std::uint64_t component = 0;
    double direction = 1;

    bool operator==(const Gauge &other) const
    {
      return boundary == other.boundary && component == other.component &&
             direction == other.direction;
    }
  };

  /// What *the* load of a run is, and the travel that it works on. It is chosen from the
  /// loading programme, before anything is solved.
  struct LoadGauge
  {
    /// Throws SharedError if Output/Load names nothing that exists.
    LoadGauge(const Discretization &discretization, const Parameters &parameters);

    struct Reading
    {
      double load;
      double travel;
    };

    /// For a gauge with a boundary. See Measurements::take().
    Reading read(const std::vector<double> &measurements) const;

    /// For one without: the generalised force and displacement that belong to the
    /// pattern of the loading. `reactions` are those of the supports.
    Reading read(const Discretization &discretization,
                 const Vector &x,
                 const Vector &reactions,
                 double time) const;

    /// False if no displacement or force changes with time. The readings are then not
    /// numbers.
    bool has_load() const { return load.boundary >= 0 || peak_time > 0; }

    const Parameters &parameters;
    Gauge load;

    /// Where the travel is read. It is `load`, unless Output/Load names one that rests.
    Gauge drive;

    /// Whether the load is a force that the programme prescribes. Unlike a reaction, it
    /// carries no error of Newton's method.
    bool is_prescribed = false;

    /// That of the nominal strain. Zero where that means nothing.
    double length = 0;

    /// When the loading is furthest from its start. Zero if nothing changes.
    double peak_time = 0;

  private:
    /// A point of a prescribed motion that keeps turning, as in a large twist.
    struct Station
    {
      double time;
      double travel;    ///< The length of the way so far, less what has been retraced.
      double direction; ///< +1 or −1: whether the travel grows up to the next station.
    };

    /// Leaves `stations` empty if the motion keeps its direction but for a few corners.
    void survey_motion(const Discretization &discretization);

    /// The load that does the work along the present direction of the motion. For a twist
    /// that is the torque over the largest radius, at any angle.
    Reading read_along_motion(const Discretization &discretization,
                              const Vector &reactions,
                              double time) const;

    std::vector<Station> stations;
  };

  /// The area by which a gauge's load becomes a nominal stress, or zero.
  double nominal_area(const Discretization &discretization,
                      const Parameters &parameters,
                      std::int64_t boundary);
} // namespace kinkband
