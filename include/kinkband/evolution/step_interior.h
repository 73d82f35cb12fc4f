#pragma once

#include <kinkband/evolution/step.h>

#include <map>

namespace kinkband
{
  /// The states between the two ends of a step whose end is known. Events are located on
  /// them, and rows of the history are read off them.
  ///
  /// The state at a share s is the solution of the shorter step from the same start to
  /// that share. It is the local minimum nearest to the states that are known already, so
  /// it lies on the step's branch, and no search leads it across a barrier. The linear
  /// solver's state is restored after each such solve, so that looking into a step does
  /// not change the steps that follow.
  class StepInterior
  {
  public:
    /// For a step that has been accepted.
    StepInterior(AdaptiveProblem &problem, const State &before, const State &after);

    /// For a step that StepSolver is still working on. If Newton's method has stopped at
    /// `end` because the Hessian was indefinite, it stops in the same way within the
    /// step.
    StepInterior(const Step &step, const Minimum &end);

    /// The share is in (0, 1]. Without a `start`, Newton's method starts on the line
    /// through the nearest states that are known.
    Minimum minimum_at(double share, std::optional<Vector> start = {});

    /// The same with its record. Empty if Newton's method does not converge.
    std::optional<State> solve(double share, std::optional<Vector> start = {});

    /// Interpolates linearly between the ends of an accepted step. The result is no
    /// equilibrium, and is therefore not marked as settled.
    State interpolate(double share) const;

    /// For any share in [0, 1] of an accepted step: solves, or else interpolates.
    State state_at(double share);

    Sampler sampler();

    const Step step;

  private:
    Vector predict(double share) const;

    const State *after = nullptr;
    const Vector end;
    const bool needs_convexity = false;

    /// The equilibria that are known, by their shares.
    std::map<double, Vector> known;

    /// The state that state_at() has returned last, with its share.
    std::optional<std::pair<double, State>> latest;
  };
} // namespace kinkband
