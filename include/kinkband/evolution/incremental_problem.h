#pragma once

#include <kinkband/assembly/smooth_energy.h>
#include <kinkband/case/programme.h>
#include <kinkband/diagnostics/measurements.h>
#include <kinkband/events/event_rules.h>
#include <kinkband/evolution/trajectory.h>
#include <kinkband/mechanics/discretization.h>
#include <kinkband/mechanics/support_lift.h>
#include <kinkband/solver/minimiser.h>

namespace kinkband
{
  /// The minimisation problem of a time step on one mesh, with its solvers.
  class IncrementalProblem
  {
  public:
    struct Loads
    {
      Vector supports; ///< The prescribed values, and zero elsewhere.
      Vector forces;   ///< The dead ones.

      /// The same with the pressures on the undeformed surface.
      Vector thrust;
    };

    /// Without a gauge, it chooses one.
    IncrementalProblem(const Space &space,
                       const Parameters &parameters,
                       const Programme &programme,
                       std::optional<LoadGauge> &gauge,
                       Effort &effort);

    /// I(t, ·) + Diss(previous, ·). Its weights lack the friction until it is frozen. See
    /// Step for the last two.
    Objective
    objective(const State &previous, double time, double duration, double viscosity);

    Objective objective(const State &previous, const double time)
    {
      return objective(previous, time, time - previous.time(), 0);
    }

    /// I(t, ·) with the slip held at that of x.
    Objective elastic_objective(const Vector &x, double time);

    /// The dead forces and the pressures.
    Vector forces(const Vector &x, double time);

    /// Whether the loads have a potential, and fitted() makes a state admissible.
    bool has_potential() const
    {
      return parameters.walls.empty() && !parameters.has_pressure();
    }

    /// I(t, x), if there is one.
    double potential(const Vector &x, double time);

    /// x, lifted so that it fits the supports at this time.
    Vector fitted(Vector x, double time);

    std::shared_ptr<const Loads> loads(double time);

    /// Stops at the last iterate before Newton's method meets negative curvature.
    Minimum minimise_while_convex(const Objective &objective, const Vector &start) const;

    /// False if the body has moved far, and only the drag holds it against the loads.
    bool is_held(const Minimum &minimum, double time);

    /// Whether some point has moved by several times the size of the body.
    bool has_left(const Vector &start, const Vector &x) const;

    static constexpr const char *not_held =
        "the loads drive the body away, and the walls do not hold it";

    const Parameters &parameters;
    const Programme &programme;
    Discretization discretization;
    const Measurements measurements;
    const Setting setting;
    const LoadGauge &gauge;
    const EventRules events;
    LinearSolver solver;
    const Minimiser minimiser;
    /// Filled by the branch search when it first needs them on this mesh.
    std::vector<Vector> branch_seeds;

  private:
    /// Adds what does not depend on the slip's resistance.
    Objective with_loads(Objective objective, double anchor_time, double time);

    /// The sum of the sizes of the nodal forces.
    double pressure_force(double time) const;

    const double smoothing;
    const Mask fixed;
    std::shared_ptr<SmoothEnergy> energy;
    SupportLift lift;
    std::deque<std::pair<double, std::shared_ptr<const Loads>>> recent_loads;
  };
} // namespace kinkband
