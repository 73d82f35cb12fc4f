#pragma once

#include <kinkband/evolution/adaptive_problem.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  /// What StepSolver has found for a step: the equilibrium, or why there is none, and
  /// what happened on the way. next_state() turns it into a State. It converts to true if
  /// the step has a solution.
  struct StepSolution
  {
    Minimum minimum;

    /// Why the step has no solution. Empty if it has one.
    std::string failure{};

    /// Whether Newton's method has met an indefinite Hessian, or `has_escaped` is set.
    bool has_met_instability = false;

    /// Whether the solver has left an unstable equilibrium along one of its modes, for a
    /// state of lower energy.
    bool has_escaped = false;

    /// Whether the solution concept `stable` or `energetic` has left a state that may
    /// still have been a local minimum, across the barrier of the slip resistance. See
    /// Jump::is_premature.
    bool has_crossed_barrier = false;

    /// Whether the mesh has changed while the step was being solved.
    bool has_new_mesh = false;

    /// Whether the corrector has come near an equilibrium without converging, in a case
    /// with friction. Coulomb's law may have no solution for a step. The state is then
    /// accepted, which makes its slip irreversible, and is settled afterwards at the same
    /// time.
    bool is_stalled = false;

    /// The values for the members of Record with these two names.
    double lowest_eigenvalue = not_known;
    double error_estimate = not_known;

    /// The stability events of the previous state, plus any that lie within this step.
    StabilityEvents stability{};

    /// The run's load in this solution, for adapt_mesh(). Only Continuation sets it.
    double load = not_known;

    /// Where the mesh is too coarse for this solution.
    std::vector<CoarseSpot> coarse_spots{};

    explicit operator bool() const { return failure.empty(); }
  };

  /// Describes one step: from the state `previous` to the loads at `time`. It holds no
  /// result. See StepSolution for that.
  struct Step
  {
    AdaptiveProblem &problem;

    /// The state from which the step starts. It is null for the step that gives the
    /// initial state.
    const State *previous;
    double time;

    /// The Δt in the term of Material/Viscosity. It is normally the step's length in
    /// time. Within a jump time stands still, and `duration` stays the length of the step
    /// that has led into the jump.
    double duration;

    /// The artificial viscosity ν that regularises a jump, or zero. It adds the term
    /// ⅓ ν ∫ |x − previous|³ to the objective, and has nothing to do with
    /// Material/Viscosity. See Continuation::relax().
    double viscosity = 0;

    Step(AdaptiveProblem &problem, const State *previous, const double time)
        : problem(problem)
        , previous(previous)
        , time(time)
        , duration(previous != nullptr ? std::abs(time - previous->time()) : 0)
    {
    }

    /// Whether this is an ordinary step forwards in time. A step of the viscous flow in a
    /// jump is not, and nor is one that settles a state at its own time.
    bool is_on_branch() const
    {
      Assert(previous != nullptr, dealii::ExcMessage("The step has no start."));
      return viscosity == 0 && time > previous->time();
    }

    /// The function that this step minimises. See IncrementalProblem::objective().
    Objective objective() const
    {
      Assert(previous != nullptr, dealii::ExcMessage("The step has no start."));
      return problem->objective(*previous, time, duration, viscosity);
    }

    /// A StepSolution that holds only the initial guess `start`, and the stability events
    /// of the previous state.
    StepSolution unsolved(Vector start) const
    {
      StepSolution solution{{Minimum::Status::stopped, std::move(start), {}, 0}};
      if (previous != nullptr)
        solution.stability = previous->findings.stability;
      return solution;
    }

    /// The step from the same state that covers only this fraction of the time.
    Step part(const double share) const
    {
      Assert(previous != nullptr, dealii::ExcMessage("The step has no start."));
      Step shorter = *this;
      shorter.time = previous->time() + share * (time - previous->time());
      shorter.duration *= share;
      return shorter;
    }
  };
} // namespace kinkband
