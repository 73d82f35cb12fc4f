#pragma once

#include <kinkband/evolution/adaptive_problem.h>

namespace kinkband
{
  struct StepSolution
  {
    Minimum minimum;

    /// Why the step has no solution. Empty if it has one.
    std::string failure{};

    /// Whether any Hessian was indefinite, or a mode has led to a lower state.
    bool has_met_instability = false;
    bool has_escaped = false;

    /// Whether the solution concept has made it leave what may have been a local minimum.
    bool has_crossed_barrier = false;
    bool has_new_mesh = false;

    /// Whether the corrector has only come near an equilibrium. Coulomb's law may have
    /// none for a step, until the slip so far has become irreversible.
    bool is_stalled = false;
    double lowest_eigenvalue = not_known;
    double error_estimate = not_known;

    /// Those of the previous state, and any that lie within this step.
    StabilityEvents stability{};

    /// The run's load, if the stepper has measured it before the mesh is checked.
    double load = not_known;

    /// Where the mesh is too coarse for this solution.
    std::vector<CoarseSpot> coarse_spots{};

    explicit operator bool() const { return failure.empty(); }
  };

  /// The way from a state to `time`, or to the initial state if there is none.
  struct Step
  {
    AdaptiveProblem &problem;
    const State *previous;
    double time;

    /// Over which the material's viscosity acts. Within a jump time stands still, and it
    /// is that of the step that has led there.
    double duration;

    /// ν of the further term ⅓ ν ∫ |z|³ with z = x − previous, which regularises a jump.
    double viscosity = 0;

    Step(AdaptiveProblem &problem, const State *previous, const double time)
        : problem(problem)
        , previous(previous)
        , time(time)
        , duration(previous != nullptr ? std::abs(time - previous->time()) : 0)
    {
    }

    bool is_on_branch() const { return viscosity == 0 && time > previous->time(); }

    Objective objective() const
    {
      return problem->objective(*previous, time, duration, viscosity);
    }

    /// A solution that is yet to be corrected.
    StepSolution unsolved(Vector start) const
    {
      StepSolution solution{{Minimum::Status::stopped, std::move(start), {}, 0}};
      if (previous != nullptr)
        solution.stability = previous->findings.stability;
      return solution;
    }

    /// The step that ends at this share of it.
    Step part(const double share) const
    {
      Step shorter = *this;
      shorter.time = previous->time() + share * (time - previous->time());
      shorter.duration *= share;
      return shorter;
    }
  };
} // namespace kinkband
