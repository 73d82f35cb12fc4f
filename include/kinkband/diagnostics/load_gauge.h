#pragma once

#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// Says where a force or a displacement is read: on which boundary or wall, along which
  /// axis, and with which sign.
  struct Gauge
  {
    /// An index into Parameters::gauge_names(). It is negative if the load is not the
    /// resultant force on any one boundary, as under a body force or in torsion.
    std::int64_t boundary = -1;

    std::uint64_t component = 0; ///< The coordinate axis.
    double direction = 1;        ///< +1 or −1: the sign that makes loading positive.

    bool operator==(const Gauge &other) const
    {
      return boundary == other.boundary && component == other.component &&
             direction == other.direction;
    }
  };

  /// Defines the two numbers of a run's load curve: the *load*, and the *travel*, which
  /// is the displacement on which the load does work. All events, such as the strength,
  /// refer to this curve.
  ///
  /// Usually they are the force on, and the mean displacement of, the boundary or wall
  /// that drives the loading. Without such a boundary they are a generalised force and
  /// displacement. The choice is made from the prescribed loading alone, before anything
  /// is solved.
  struct LoadGauge
  {
    /// Chooses the gauges. Throws a SharedError if Output/Load names no boundary or wall,
    /// or if it is set although none drives the loading. Collective.
    LoadGauge(const Discretization &discretization, const Parameters &parameters);

    struct Reading
    {
      double load;
      double travel;
    };

    /// Picks the load and the travel out of the result of Measurements::take(). Use this
    /// overload if load.boundary ≥ 0.
    Reading read(const std::vector<double> &measurements) const;

    /// Computes a generalised load and travel. Use this overload if load.boundary < 0.
    /// `reactions` is the vector r of the supports' nodal forces. Collective.
    ///
    /// If displacements are prescribed, let d be their change from t = 0 to `peak_time`.
    /// The load is then r·d / max |d_i|, and the travel is max |d_i| (x·d) / (d·d).
    /// Otherwise, let f be the change of the applied nodal forces. The load is then the
    /// resultant of the applied forces, and the travel is x·f / Σ |f_i|. For a motion
    /// that keeps turning, see read_along_motion().
    Reading read(const Discretization &discretization,
                 const Vector &x,
                 const Vector &reactions,
                 double time) const;

    /// False if no displacement or force changes with time. The readings are then NaN.
    bool has_load() const { return load.boundary >= 0 || peak_time > 0; }

    const Parameters &parameters;
    Gauge load; ///< Where the load is read.

    /// Where the travel is read: the boundary or wall that drives the loading. It differs
    /// from `load` only if Output/Load names another one, such as a fixed support.
    Gauge drive;

    /// Whether the load is an applied force that the case prescribes. Such a load is
    /// exact, whereas a reaction has the error that Newton's method leaves in the
    /// residual.
    bool is_prescribed = false;

    /// The gauge length: the nominal strain is the travel divided by this. It is zero if
    /// the loading has no nominal strain, as under a roller or a body force.
    double length = 0;

    /// The time at which the prescribed displacements and forces differ most from those
    /// at t = 0. It is zero if they never change.
    double peak_time = 0;

  private:
    /// A sample in time of a prescribed motion whose direction keeps changing, as that of
    /// the nodes in a large twist does.
    struct Station
    {
      double time;
      double travel;    ///< The path length up to `time`, minus what was retraced.
      double direction; ///< +1 or −1: whether the travel grows up to the next station.
    };

    /// Fills `stations` if the prescribed motion keeps changing its direction. Leaves
    /// them empty if the motion is straight, apart from a few corners.
    void survey_motion(const Discretization &discretization);

    /// Reads the load as r·v / max |v|, where r are the reactions, v is the present
    /// velocity of the prescribed nodes, and the maximum is over the nodes. For a twist
    /// that is the torque divided by the largest radius, at any angle of twist.
    Reading read_along_motion(const Discretization &discretization,
                              const Vector &reactions,
                              double time) const;

    std::vector<Station> stations;
  };

  /// The undeformed area by which the force on a boundary or wall is divided to give a
  /// nominal stress. `boundary` is a Gauge::boundary. The area of a wall is that of the
  /// boundaries that it touches. The result is zero where a nominal stress has no
  /// meaning: without a boundary, for a roller, and for a punch that is narrower than the
  /// body.
  double nominal_area(const Discretization &discretization,
                      const Parameters &parameters,
                      std::int64_t boundary);
} // namespace kinkband
