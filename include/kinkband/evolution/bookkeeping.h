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
    double stored_energy; ///< Of the body.
  };

  State initial_state(IncrementalProblem &problem, const StepSolution &solution);

  /// Draws up the energy balance of a step that starts on this path. `at_start` belongs
  /// to the previous state on the mesh on which that was in equilibrium.
  State next_state(const Step &step,
                   const Path &path,
                   const SupportWork &at_start,
                   const StepSolution &solution);

  /// The same for a minimum of the step on the present mesh.
  State next_state(const Step &step, const Minimum &minimum);

  /// Enters what the tests of stability and the error estimate have found.
  void note_stability(const StepSolution &solution, State &state);

  /// Enters a band that adapt_mesh() has found, but has not refined the mesh for.
  void note_coarse_spots(const StepSolution &solution,
                         const Parameters &parameters,
                         State &state);
} // namespace kinkband
