#pragma once

#include <kinkband/evolution/step.h>

namespace kinkband
{
  /// What the reactions of a state would do over the motion of the supports and walls in
  /// a step.
  struct SupportWork
  {
    SupportWork(IncrementalProblem &problem,
                const State &state,
                const std::array<double, 2> &step);

    double work;
    /// The work for each unit of the largest displacement, or else
    /// Loading::rising_force().
    double load;
    double stored_energy; ///< Of the body.
  };

  State initial_state(IncrementalProblem &problem, const StepSolution &solution);

  /// Draws up the energy balance of a step. `at_start` belongs to the previous state on
  /// the mesh on which that was in equilibrium.
  State next_state(IncrementalProblem &problem,
                   const State &previous,
                   const SupportWork &at_start,
                   const StepSolution &solution,
                   double time);

  /// The same for a minimum of the step on the present mesh.
  State next_state(IncrementalProblem &problem,
                   const State &previous,
                   const Minimum &minimum,
                   double time);
} // namespace kinkband
