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

    /// Whether it has only converged to Minimiser::Options::rough.
    bool is_rough = false;

    /// Σ |r| units, the work of the residual forces r over a strain of one.
    double imbalance = 0;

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
    /// A lesser accuracy that suffices for a state which is only a stepping stone. Both
    /// bounds must hold, and Newton's method must be converging fast. Zeros switch it
    /// off.
    struct Roughness
    {
      /// The bound for the relative residual, as Options::tolerance is.
      double tolerance = 0;
      /// The bound for Minimum::imbalance.
      double imbalance = 0;
    };

    struct Options
    {
      double tolerance;
      unsigned int iterations;

      /// If set, the flagged unknowns and the others are minimised over in turn.
      std::optional<Mask> alternating_block;

      Roughness rough{};

      /// Stops at an iterate whose Hessian is indefinite, and does not shift it.
      bool needs_convexity = false;
      /// Factorises in every iteration. Inexact solves with old factors would let a far
      /// start end in different minima.
      bool is_repeatable = false;

      /// The factor by which the softest motions, such as the bending of a slender body,
      /// are softer than those of a stocky one. Above 1, Newton's method takes detours
      /// along curved valleys of the energy: see NewtonIteration::follow_valley().
      double flexibility = 1;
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
