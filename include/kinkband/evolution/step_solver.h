#pragma once

#include <kinkband/evolution/step.h>
#include <kinkband/solver/stability.h>

namespace kinkband
{
  /// The corrector: finds an equilibrium of a step that the solution concept lets stand.
  class StepSolver
  {
  public:
    /// What becomes of an equilibrium before its stability is decided.
    enum class Review
    {
      accept,
      reject,
      /// The mesh has changed, and the solution's x is the start on the new one.
      restart
    };

    struct Options
    {
      /// Bounds the corrector. Without one, the step is taken whole.
      Monitor monitor{};

      /// A corrector that friction stops below this residual has stalled, and not failed.
      double stall_tolerance = 0;
      std::function<Review(StepSolution &)> review{};

      /// Follows the local minimum, whatever the concept, and locates no bifurcation.
      bool is_local = false;

      /// Fails at once where the Hessian is indefinite.
      bool needs_convexity = false;

      Minimiser::Roughness rough{};

      /// A lower state that an earlier search has found behind a barrier.
      std::optional<Vector> known_lower{};
    };

    /// `modes` are guesses for the lowest free-slip modes, and are improved in place.
    StepSolver(const Step &step, std::vector<Vector> &modes, Options options);

    StepSolution solve(Vector start);

  private:
    /// Each returns false, with the cause in the solution, where it fails.
    bool equilibrate(StepSolution &solution);
    bool test_free_slip(StepSolution &solution);

    Minimum
    pass_bifurcation(const Objective &objective, const Vector &start, StepSolution &);

    /// Returns whether it has found a lower state, which is then the solution.
    bool switch_branch(StepSolution &solution);
    bool descend(StepSolution &solution, Variations variations, const Vector &mode);

    const Step step;
    const SolverParameters &parameters;
    std::vector<Vector> &modes;
    const Options options;

    /// The verdict of the free-slip test, and its mode if a lower state is to be sought.
    bool is_freely_stable = false;
    std::optional<Vector> free_mode;

    /// Whether such a search has fallen back onto the same branch.
    bool is_search_futile = false;
  };
} // namespace kinkband
