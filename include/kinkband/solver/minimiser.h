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
      /// By the caller's monitor, or for want of convexity.
      stopped
    };

    Status status;
    Vector x;

    /// With the friction of x.
    Objective objective;
    double value;

    bool has_met_concavity = false;

    /// Relative, as the tolerance is.
    double residual = std::numeric_limits<double>::infinity();

    explicit operator bool() const { return status == Status::converged; }
  };

  struct Iterate
  {
    unsigned int number;
    const Vector &x;
    double value;
    double residual;
    bool has_met_concavity;
  };

  /// Sees each iterate that has not converged, and returns whether to go on.
  using Monitor = std::function<bool(const Iterate &)>;

  /// Descends to a stationary point. The fixed unknowns keep their starting values.
  class Minimiser
  {
  public:
    struct Options
    {
      double tolerance;
      unsigned int iterations;

      /// If set, the flagged unknowns and the others are minimised over in turn.
      std::optional<Mask> alternating_block;

      /// This one suffices too, once the residual has fallen far below the first.
      double coarse_tolerance = 0;

      /// Stops at an iterate whose Hessian is indefinite, and does not shift it.
      bool needs_convexity = false;
      /// Factorises in every iteration. Inexact solves with old factors would let a far
      /// start end in different minima.
      bool is_repeatable = false;
    };

    Minimiser(LinearSolver &solver, Options options);

    /// By the method that the options name.
    Minimum
    minimise(const Objective &objective, Vector start, const Monitor &monitor = {}) const;

    /// Newton's method with a line search.
    Minimum
    newton(const Objective &objective, Vector start, const Monitor &monitor) const;

    /// Differences of values below this are round-off.
    double resolution(double value) const;

    /// A lower state has to gain this much.
    double least_gain(double value) const;

    LinearSolver &solver;
    const Options options;

  private:
    Minimum alternate(const Objective &objective, const Vector &x, const Monitor &) const;
  };
} // namespace kinkband
