#pragma once

#include <kinkband/discretization/discretization.h>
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
      Vector forces;
    };

    IncrementalProblem(const Space &space, const Parameters &parameters, Effort &effort);

    /// I(t, ·) + Diss(previous, ·). Its weights lack the friction until it is frozen.
    Objective objective(const State &previous, double time);

    /// I(t, ·) with the slip held at that of x.
    Objective elastic_objective(const Vector &x, double time);

    /// I(t, x).
    double potential(const Vector &x, double time);

    /// x, lifted so that it fits the supports at this time.
    Vector fitted(Vector x, double time);

    std::shared_ptr<const Loads> loads(double time);

    bool supports_move(double from, double to);

    /// The change of the supports in a step, or of the forces if those rest, and their
    /// values at its end.
    std::array<Vector, 2> load_path(double from, double to);

    Discretization discretization;
    const Setting setting;
    LinearSolver solver;
    const Minimiser minimiser;
    /// Filled by the branch search when it first needs them on this mesh.
    std::vector<Vector> branch_seeds;

  private:
    class StoredEnergy final : public SmoothFunction
    {
    public:
      explicit StoredEnergy(Assembler &assembler)
          : assembler(assembler)
      {
      }

      double value(const Vector &x) const override { return assembler.energy(x); }
      const BlockMatrix &hessian() const override { return assembler.hessian(); }

      double linearize(const Vector &x, Vector &gradient) override
      {
        return assembler.linearize(x, gradient);
      }

    private:
      Assembler &assembler;
    };

    const double smoothing;
    const Mask fixed;
    StoredEnergy energy;
    SupportLift lift;
    std::deque<std::pair<double, std::shared_ptr<const Loads>>> recent_loads;
  };
} // namespace kinkband
