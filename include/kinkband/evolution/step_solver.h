#pragma once

#include <kinkband/evolution/step.h>
#include <kinkband/solver/stability.h>

namespace kinkband
{
  /// The corrector: solves one step for an equilibrium that Solver/Solution concept
  /// accepts. One object serves for one step. solve() repeats these phases:
  ///
  /// 1. Newton's method finds an equilibrium.
  /// 2. The free-slip test checks its stability with all slip free, if the run has that
  ///    test.
  /// 3. Options::review lets the caller reject the equilibrium, or change the mesh.
  /// 4. Unless the free-slip test was passed, switch_branch() looks for a lower state
  ///    along an unstable mode. If it finds one, the phases start again from there.
  ///
  /// See "Stability" in doc/method.md.
  class StepSolver
  {
  public:
    /// The caller's verdict on an equilibrium, before any lower state is sought.
    enum class Review
    {
      /// The solver goes on to decide whether the equilibrium is stable.
      accept,

      /// The solver returns the equilibrium at once, since the caller will not use it.
      reject,

      /// The caller has changed the mesh. The solver starts again, from the solution's x.
      restart
    };

    struct Options
    {
      /// Stops Newton's method early, in a controlled step. A step without a monitor is
      /// treated as a whole step, which may pass a bifurcation.
      Monitor monitor{};

      /// With friction: if the monitor stops Newton's method at a relative residual below
      /// this value, the step has stalled and not failed. See StepSolution::is_stalled.
      double stall_tolerance = 0;

      /// If set, this function is called with each equilibrium that the solver finds.
      std::function<Review(StepSolution &)> review{};

      /// If true, the solver follows the local minimum whatever the solution concept. It
      /// skips the free-slip test, and locates no stability events.
      bool is_local = false;

      /// If true, the step fails as soon as Newton's method meets an indefinite Hessian.
      bool needs_convexity = false;

      /// A looser convergence test that suffices. See StepControl::roughness().
      Minimiser::Roughness rough{};

      /// A lower state that an earlier attempt has found behind an energy barrier. The
      /// search uses it as a further start. See Discovery.
      std::optional<Vector> known_lower{};
    };

    /// `modes` are guesses for the lowest free-slip modes, and are improved in place.
    StepSolver(const Step &step, std::vector<Vector> &modes, Options options);

    /// Solves the step from this initial guess. Collective.
    StepSolution solve(Vector start);

  private:
    /// Runs Newton's method from the solution's x. Returns false, and sets
    /// StepSolution::failure, if that finds no equilibrium.
    bool equilibrate(StepSolution &solution);

    /// Tests the stability with all slip free, and sets is_freely_stable and free_mode.
    /// Returns false, and sets StepSolution::failure, only if the test cannot decide.
    bool test_free_slip(StepSolution &solution);

    /// Newton's method for a whole step. If it meets negative curvature next to a
    /// symmetric bifurcation, the function locates that event, and pushes the iterate
    /// along the unstable mode before it goes on.
    Minimum
    pass_bifurcation(const Objective &objective, const Vector &start, StepSolution &);

    /// Looks for a lower state: first along free_mode, and then along an unstable mode
    /// with the sticking slip held. Returns whether it has found one, which is then the
    /// solution.
    bool switch_branch(StepSolution &solution);

    /// Searches along one unstable mode. If that leads to a lower state, the function
    /// locates the bifurcation, makes that state the solution, and returns true.
    bool descend(StepSolution &solution, Variations variations, const Vector &mode);

    const Step step;
    const SolverParameters &parameters;
    std::vector<Vector> &modes;
    const Options options;

    /// Whether the present equilibrium has passed the free-slip test. It is also false if
    /// that test has not run.
    bool is_freely_stable = false;

    /// The lowest mode of a failed free-slip test, if a lower state is to be sought along
    /// it.
    std::optional<Vector> free_mode;

    /// Whether a search along free_mode has only led to a nearby state of the same
    /// branch. That search is then not repeated for this step on this mesh.
    bool is_search_futile = false;
  };
} // namespace kinkband
