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
      not_convex,
      strayed
    };

    Status status;
    Vector x;
    /// With weights that change on the way, it is the first value less all descents.
    double value;

    /// The descent from the start if that was no mere correction, and else zero. The way
    /// has then met negative curvature, or led further down than the first quadratic
    /// model allows: the start was not near this minimum.
    double stray_descent = 0;

    /// With such weights or with contact, the objective as it has been in the end.
    std::shared_ptr<const Objective> final_objective{};

    explicit operator bool() const { return status == Status::converged; }
  };

  /// When a descent is given up for having left the branch that it has started on.
  struct Leash
  {
    double descent = std::numeric_limits<double>::infinity(); ///< The largest stray one.
    bool allows_concavity = true;
    /// Whether the first iteration counts, which may only mend a poor start.
    bool holds_from_start = true;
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

    /// Like minimise(), but on a leash.
    Minimum follow(const Objective &objective, Vector start, const Leash &leash) const;

    /// A quick follow(), to few digits.
    Minimum sketch(const Objective &objective, Vector start, const Leash &leash) const;

    /// Differences of values below this are round-off.
    double resolution(double value) const;

    LinearSolver &solver;

  private:
    enum class Concavity
    {
      descend,
      stop_after_step
    };

    struct Ending
    {
      double tightening = 1; ///< Of the tolerance.
      std::optional<Rival> rival;
      Concavity concavity = Concavity::descend;
      Leash leash{};
    };

    Minimum newton(Objective objective, Vector x, const Ending &ending) const;
    Minimum alternate(const Objective &objective, const Vector &x) const;

    /// The residual norm of a strain as large as x, and the one that counts as zero.
    double residual_scale(const Vector &x) const;
    double residual_goal(const Vector &x, const Vector &diagonal) const;

    Options options;
  };
} // namespace kinkband
