#pragma once

#include <kinkband/evolution/step.h>

#include <map>

namespace kinkband
{
  /// Computes the states between the two ends of a step whose end is known. Events are
  /// located on them, and rows of the history are read off them. A `share` is a fraction
  /// of the step, from 0 at its start to 1 at its end.
  ///
  /// The state at a share is the solution of the shorter step from the same start to that
  /// share. It is the local minimum nearest to the states that are known already, so it
  /// lies on the step's branch, and no search leads it across a barrier. Each solve runs
  /// under a LinearSolver::Aside, so that looking into a step does not change the steps
  /// that follow. The functions that solve are collective.
  class StepInterior
  {
  public:
    /// Looks into a step that has been accepted. Both states must outlive this object.
    StepInterior(AdaptiveProblem &problem, const State &before, const State &after);

    /// Looks into a step that StepSolver is still working on. If Newton's method has
    /// stopped at `end` because the Hessian was indefinite, it stops in the same way
    /// within the step.
    StepInterior(const Step &step, const Minimum &end);

    /// Solves the step up to a share in (0, 1]. Without a `start`, Newton's method starts
    /// on the line through the nearest states that are known.
    Minimum minimum_at(double share, std::optional<Vector> start = {});

    /// Calls minimum_at(), and builds a State with its record from the result. Empty if
    /// Newton's method does not converge.
    std::optional<State> solve(double share, std::optional<Vector> start = {});

    /// Interpolates linearly between the ends of an accepted step. The result is no
    /// equilibrium, and is therefore not marked as settled.
    State interpolate(double share) const;

    /// The state at any share in [0, 1] of an accepted step. It is solved for, and is
    /// interpolated only if Newton's method fails.
    State state_at(double share);

    /// A function that returns the record of state_at(), for EventRules. It refers to
    /// this object.
    Sampler sampler();

    const Step step;

  private:
    /// The initial guess at a share, on the line through the two nearest known states.
    Vector predict(double share) const;

    /// The accepted state at the end of the step, or null while the step is being solved.
    const State *after = nullptr;

    /// The unknowns at the end of the step.
    const Vector end;

    /// Whether `end` is no equilibrium, but the iterate at which Newton's method has met
    /// an indefinite Hessian. Every solve then stops at such a Hessian.
    const bool needs_convexity = false;

    /// The equilibria that are known, by their shares.
    std::map<double, Vector> known;

    /// The state that state_at() has returned last, with its share.
    std::optional<std::pair<double, State>> latest;
  };
} // namespace kinkband
