#pragma once

#include <kinkband/solver/minimiser.h>
#include <kinkband/solver/newton_step.h>
#include <kinkband/solver/smoothing_slopes.h>

namespace kinkband
{
  /// An iterate of Newton's method, with its linearization.
  class NewtonIteration
  {
  public:
    NewtonIteration(const Minimiser &minimiser, Objective objective, Vector start);

    /// Whether the smallest subgradient r has ‖r‖ ≤ tolerance · ‖forces of the strain x‖.
    /// It may also have reached only the Minimiser::Roughness of the options.
    bool has_converged() const { return residual <= goal || is_roughly_converged(); }

    Iterate iterate(const unsigned int number) const
    {
      return {number, x, value, residual / scale, has_met_concavity};
    }

    /// Goes to the next iterate. Returns false if the line search finds no descent,
    /// or if the Hessian lacks the convexity that the options need.
    bool advance();

    Minimum result(Minimum::Status status) const;

    Vector x;
    double value = 0;
    double residual = 0;
    bool has_met_concavity = false;

    /// The residual with these sides of the kinks: see Objective::residual().
    Vector subgradient;

  private:
    void linearize();
    bool is_roughly_converged() const;
    double imbalance() const; ///< See Minimum::imbalance.

    /// Takes a step of Newton's method with its line search. If that has cut the step
    /// short, it returns the whole step in `refused`.
    bool take_step(std::optional<Vector> &refused);

    /// Tries whether a refused step from `origin` leads below the present iterate after
    /// a few more iterations, and goes there if so.
    void follow_valley(const Vector &origin, const Vector &refused);

    /// The smallest shift that is worth adding to the Hessian.
    double least_shift() const;

    /// Replaces the bounds of friction by those that the coupled equations predict.
    void predict_friction(LocalModel &model, Objective &linear, double tolerance);

    /// Minimises the model plus ½ shift |d|², with the least shift that makes it convex.
    NewtonStep
    find_convex_step(const LocalModel &model, double tolerance, double forcing);

    double find_length(const LocalModel &model, const NewtonStep &step);

    const Minimiser &minimiser;
    const Setting &setting;

    /// Its walls press with the forces of the last model, which are more reliable than
    /// those that the gaps of an unconverged point give.
    Objective objective;
    SmoothingSlopes slopes;
    Vector gradient;
    double scale = 0; ///< The residual of a strain as large as x.
    double goal = 0;
    double rough_goal = 0;
    double previous_residual = 0;
    double shift = 0;
  };
} // namespace kinkband
