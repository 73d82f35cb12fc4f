#pragma once

#include <kinkband/discretization/discretization.h>
#include <kinkband/evolution/smooth_energy.h>
#include <kinkband/evolution/support_lift.h>
#include <kinkband/evolution/trajectory.h>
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

      /// What tells how far the loading has gone: the supports with the walls'
      /// displacements, and the forces with the pressures on the undeformed surface.
      Vector travel;
      Vector thrust;
    };

    IncrementalProblem(const Space &space, const Parameters &parameters, Effort &effort);

    /// I(t, ·) + Diss(previous, ·). Its weights lack the friction until it is frozen.
    Objective objective(const State &previous, double time);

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

    /// Or the walls.
    bool supports_move(double from, double to);

    /// The change of the supports in a step, or of the forces if those rest, and their
    /// values at its end.
    std::array<Vector, 2> load_path(double from, double to);

    const Parameters &parameters;
    Discretization discretization;
    const Setting setting;
    LinearSolver solver;
    const Minimiser minimiser;
    /// Filled by the branch search when it first needs them on this mesh.
    std::vector<Vector> branch_seeds;

  private:
    /// Adds what does not depend on the slip's resistance.
    Objective with_loads(Objective objective, double anchor_time, double time);

    const double smoothing;
    const Mask fixed;
    std::shared_ptr<SmoothEnergy> energy;
    SupportLift lift;
    std::deque<std::pair<double, std::shared_ptr<const Loads>>> recent_loads;
  };
} // namespace kinkband
