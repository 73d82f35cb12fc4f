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
  /// The minimisation problem of a time step on one mesh, with its solvers. A step to the
  /// time t minimises
  ///
  ///     I(t, x) + Diss(previous, x)
  ///
  /// over the displacement and slip x. I is the stored energy less the work of the
  /// applied forces, and Diss the dissipation of the slip since the previous state. See
  /// doc/model.md.
  ///
  /// The class holds all that depends on the mesh, and no state of the body.
  /// AdaptiveProblem builds it anew for each mesh. Its functions are collective, except
  /// has_potential().
  class IncrementalProblem
  {
  public:
    /// The prescribed loading at one time, as vectors with the layout of the unknowns.
    struct Loads
    {
      /// The prescribed values of the supported unknowns, and zero in all other entries.
      Vector supports;

      /// The nodal forces of the dead loads, which do not depend on the deformation.
      Vector forces;

      /// `forces` plus the nodal forces of the pressures, taken on the undeformed
      /// surface.
      Vector thrust;
    };

    /// If `gauge` is empty, the constructor chooses where the load is read, and stores
    /// that choice in it for later meshes. The solvers count their work in `effort`.
    IncrementalProblem(const Space &space,
                       const Parameters &parameters,
                       const Programme &programme,
                       std::optional<LoadGauge> &gauge,
                       Effort &effort);

    /// The function I(time, ·) + Diss(previous, ·) that a step minimises. For `duration`
    /// and `viscosity`, see the members of Step with these names. Friction depends on the
    /// state, so Objective::weights does not include it: Objective::frozen_at() adds it.
    Objective
    objective(const State &previous, double time, double duration, double viscosity);

    /// The objective of an ordinary step from `previous` to a later time.
    Objective objective(const State &previous, const double time)
    {
      return objective(previous, time, time - previous.time(), 0);
    }

    /// The potential energy I(time, ·), to be minimised over the displacement alone. The
    /// slip is held at its value in x.
    Objective elastic_objective(const Vector &x, double time);

    /// The applied nodal forces: the dead loads, plus the pressures on the surface as x
    /// deforms it.
    Vector forces(const Vector &x, double time);

    /// Whether the case has neither pressures nor walls. Only then does potential()
    /// contain all loads, and fitted_to_supports() give a state that meets all
    /// constraints, as the energy bounds of the history require.
    bool has_potential() const
    {
      return parameters.walls.empty() && !parameters.has_pressure();
    }

    /// I(time, x): the stored energy less the work of the dead loads. See
    /// has_potential().
    double potential(const Vector &x, double time);

    /// Returns x with the values that the supports prescribe at this time. The motion of
    /// the supports is spread elastically through the body (see SupportLift), since
    /// moving their nodes alone could invert cells.
    Vector fitted_to_supports(Vector x, double time);

    /// The loading at this time. The results for the last few times are cached.
    std::shared_ptr<const Loads> loads(double time);

    /// Minimises until Newton's method meets negative curvature. It then returns the
    /// iterate that it has reached, with Minimum::Status::stopped.
    Minimum minimise_while_convex(const Objective &objective, const Vector &start) const;

    /// Whether the supports and walls bear the loads in this minimum. In a case with
    /// walls, a weak artificial drag keeps the body in place until it touches them. The
    /// result is false if the body has moved far (see has_left()), and that drag bears a
    /// noticeable part of the loads.
    bool is_held(const Minimum &minimum, double time);

    /// Whether some displacement has changed between `start` and x by more than twice the
    /// body's diameter.
    bool has_left(const Vector &start, const Vector &x) const;

    /// The cause that a step reports if is_held() is false.
    static constexpr const char *not_held =
        "the loads drive the body away, and the walls do not hold it";

    const Parameters &parameters;
    const Programme &programme;
    Discretization discretization;
    const Measurements measurements;
    const Scales scales;
    const LoadGauge &gauge;
    const EventRules events;
    LinearSolver solver;
    const Minimiser minimiser;

    /// The low eigenmodes of the undeformed body, from which find_lower_branch() starts.
    /// That function computes them when it first needs them on this mesh.
    std::vector<Vector> branch_seeds;

  private:
    /// Adds the pressures, the contact with the walls and the drag to an objective.
    /// `anchor_time` is the time of Objective::anchor, the state from which the step
    /// starts.
    Objective with_loads(Objective objective, double anchor_time, double time);

    /// The ℓ¹ norm of the pressures' nodal forces on the undeformed surface.
    double pressure_force(double time) const;

    /// Solver/Dissipation smoothing.
    const double smoothing;

    /// The unknowns that no step varies: the prescribed ones, and those of hanging nodes
    /// and periodic copies.
    const Mask fixed;
    std::shared_ptr<SmoothEnergy> energy;
    SupportLift lift;

    /// The cache of loads(), by time.
    std::deque<std::pair<double, std::shared_ptr<const Loads>>> recent_loads;
  };
} // namespace kinkband
