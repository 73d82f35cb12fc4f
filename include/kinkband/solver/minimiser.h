#pragma once

#include <kinkband/algebra/linear_solver.h>
#include <kinkband/solver/objective.h>

namespace kinkband
{
  /// The result of a minimisation. It converts to true if that has converged. Otherwise
  /// it holds the last iterate.
  struct Minimum
  {
    enum class Status
    {
      converged,
      inadmissible_start, ///< The objective is not finite at the starting point.
      no_descent,         ///< No step was found that lowers the objective.
      iteration_limit,

      /// The caller's Monitor has returned false, or the Hessian was indefinite although
      /// Minimiser::Options::needs_convexity is set.
      stopped
    };

    Status status;
    Vector x;

    /// The objective that was minimised, with its friction frozen at x.
    Objective objective;

    double value; ///< The value of that objective at x.

    /// Whether some iteration has met negative curvature, which suggests that the way to
    /// x has passed an instability.
    bool has_met_concavity = false;

    /// The norm of the residual at x, relative to the same scale as
    /// Minimiser::Options::tolerance.
    double residual = std::numeric_limits<double>::infinity();

    /// Whether the residual is above the full tolerance. A converged result has then met
    /// only the looser bounds of Minimiser::Options::rough.
    bool is_rough = false;

    /// Σ |r_i| units_i: the most work that the residual forces r can do over a strain of
    /// one. See Scales::units. It is computed only for a converged result.
    double imbalance = 0;

    explicit operator bool() const { return status == Status::converged; }
  };

  /// What a Monitor sees of an iterate. `number` counts from zero, and the other members
  /// are as in Minimum.
  struct Iterate
  {
    unsigned int number;
    const Vector &x;
    double value;
    double residual;
    bool has_met_concavity;
  };

  /// A function that is called with each iterate that has not converged. It returns false
  /// to stop the minimisation.
  using Monitor = std::function<bool(const Iterate &)>;

  /// Finds a stationary point of an Objective by descent from a starting point. The fixed
  /// unknowns keep their starting values.
  ///
  /// The method is a proximal Newton method. Each iteration minimises a quadratic model
  /// of the smooth terms plus the exact non-smooth terms, and then searches along that
  /// step: see NewtonIteration. The result may be a saddle point, which StabilityTest can
  /// tell. The minimisations are collective.
  class Minimiser
  {
  public:
    /// A lower accuracy, which suffices for a state that only serves as the start of the
    /// next one. An iterate is accepted if it meets both bounds and Newton's method is
    /// converging fast. The default of zeros switches this off.
    struct Roughness
    {
      /// The bound for the relative residual, which takes the place of
      /// Options::tolerance.
      double tolerance = 0;
      /// The bound for Minimum::imbalance.
      double imbalance = 0;
    };

    struct Options
    {
      /// The bound for the norm of the residual, relative to that of the forces which
      /// a strain as large as x causes. See NewtonIteration::has_converged().
      double tolerance;

      /// The limit on the number of Newton iterations.
      unsigned int iterations;

      /// If set, minimise() alternates between two blocks of unknowns: it minimises over
      /// those that are not flagged, then over the flagged ones, and so on.
      std::optional<Mask> alternating_block;

      Roughness rough{};

      /// If true, the minimisation stops at an iterate whose Hessian is indefinite.
      /// Otherwise such a Hessian is shifted, and the descent goes on.
      bool needs_convexity = false;

      /// If true, the preconditioner is rebuilt in every iteration, so that the result
      /// does not depend on earlier solves. The errors of inexact solves depend on the
      /// preconditioner, and from a distant start they can decide which minimum is
      /// reached.
      bool is_repeatable = false;

      /// The factor, at least 1, by which the softest motions, such as the bending of a
      /// slender body, are softer than those of a stocky body. The tolerances are divided
      /// by it. Above 1, Newton's method also takes detours along curved valleys of the
      /// energy: see NewtonIteration::follow_valley().
      double flexibility = 1;
    };

    /// The object refers to `solver`, and takes the problem's scales from its Scales.
    Minimiser(LinearSolver &solver, Options options);

    /// Minimises from `start` by newton(), or by alternating between two blocks if
    /// Options::alternating_block is set.
    Minimum
    minimise(const Objective &objective, Vector start, const Monitor &monitor = {}) const;

    /// Minimises over all free unknowns at once, by Newton's method with a line search.
    Minimum
    newton(const Objective &objective, Vector start, const Monitor &monitor) const;

    /// The round-off in a value of the objective of this size. Smaller differences
    /// between two values mean nothing.
    double resolution(double value) const;

    /// The amount by which another state must lie below `value` to count as lower. It is
    /// a multiple of resolution().
    double least_gain(double value) const;

    LinearSolver &solver;
    const Options options;

  private:
    /// Block coordinate descent, in which newton() minimises over each block.
    Minimum alternate(const Objective &objective, const Vector &x, const Monitor &) const;
  };
} // namespace kinkband
