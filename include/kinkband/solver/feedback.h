#pragma once

#include <kinkband/solver/newton_step.h>
#include <kinkband/solver/objective.h>

#include <optional>

namespace kinkband
{
  /// Keeps the weights of an objective in step with Newton's iterates, if they depend on
  /// the solution.
  class Feedback
  {
  public:
    /// `objective` is changed in place.
    explicit Feedback(Objective &objective);

    /// Takes the weights of x. The grips keep their forces, which the last model has
    /// given more reliably than the gaps of an unconverged point would.
    void measure(const Vector &x);

    /// The objective with those forces too, whose residual at x is the true one.
    Objective truth(const Vector &x) const;

    /// Takes the forces of the grips from a step that has gone this share of its way, to
    /// x.
    void
    follow(const Objective &linear, const Vector &target, double share, const Vector &x);

    /// Solves Newton's equations with the change of the weights. Takes the weights that
    /// this predicts, also in the model's objective `linear` and its `gradient`, and
    /// returns the solution. Empty where that leads to no stable state nearby.
    std::optional<Vector> anticipate(const LocalModel &model,
                                     Objective &linear,
                                     Vector &gradient,
                                     LinearSolver &solver,
                                     double tolerance);

    /// A mode that is unstable with the weights frozen, but which they resist, leads the
    /// iterates in circles. This sees that, goes to the best of them and moves the anchor
    /// there. Returns whether it has.
    bool break_circle(Vector &x, double value, double residual);

    /// By how much the changes of the weights have raised the values.
    double drift = 0;

  private:
    void impose(Vector weights, const Vector &x);
    void impose(Contact contact, const Vector &x);
    bool has_circled(const Vector &x, double value) const;

    Objective &objective;
    unsigned int n_skipped = 0; ///< Anticipations that are not worth trying.
    unsigned int n_circles = 0;

    /// Some consecutive iterations.
    struct Window
    {
      Objective first_objective;
      Vector first_x;
      double first_drift;
      double first_value;
      Vector best;
      double best_residual;
      unsigned int length = 0;
    };

    std::optional<Window> window;
    double earlier_residual =
        std::numeric_limits<double>::infinity(); ///< The best before it.
  };
} // namespace kinkband
