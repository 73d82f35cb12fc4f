#pragma once

#include <kinkband/algebra/linear_solver.h>
#include <kinkband/solver/objective.h>

namespace kinkband
{
  struct Minimum
  {
    enum class Status
    {
      converged,
      inadmissible_start,
      no_descent,
      iteration_limit,
      outrun,
      not_convex
    };

    Status status;
    Vector x;
    double value;

    explicit operator bool() const { return status == Status::converged; }
  };

  /// Descends to a stationary point by Newton's method with a line search.
  class Minimiser
  {
  public:
    struct Options
    {
      double tolerance;
      unsigned int iterations;
      /// If set, the flagged unknowns and the others are minimised over in turn.
      std::optional<Mask> alternating_block;
    };

    Minimiser(LinearSolver &solver, Options options);

    /// The fixed unknowns keep the values that they have in `start`.
    Minimum minimise(const Objective &objective, Vector start) const;

    /// A value to beat, and for how many more pairs of iterations like the last two one
    /// is willing to wait for that.
    struct Rival
    {
      double value;
      double patience;
    };

    /// Like minimise(), but gives up once the rival is out of reach.
    Minimum race(const Objective &objective, Vector start, const Rival &rival) const;

    /// Like minimise(), but stops where it meets negative curvature.
    Minimum minimise_while_convex(const Objective &objective, Vector start) const;

    /// Differences of values below this are round-off.
    double resolution(double value) const;

    LinearSolver &solver;

  private:
    struct Ending
    {
      double tightening = 1; ///< Of the tolerance.
      std::optional<Rival> rival;
      bool needs_convexity = false;
    };

    Minimum newton(const Objective &objective, Vector x, const Ending &ending) const;
    Minimum alternate(const Objective &objective, const Vector &x) const;

    /// The residual norm of a strain as large as x, and the one that counts as zero.
    double residual_scale(const Vector &x) const;
    double residual_goal(const Vector &x, const Vector &diagonal) const;

    Options options;
  };
} // namespace kinkband
