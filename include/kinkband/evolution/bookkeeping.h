#pragma once

#include <kinkband/evolution/step.h>

// Turns the solution of a step into a State: measures the quantities of its Record, and
// draws up the energy balance. The events of the step are added afterwards, by the
// functions of survey.h.
namespace kinkband
{
  /// The work that the reaction forces of one state would do over the prescribed motion
  /// of the supports and walls in a step. The mean of this work for the states at both
  /// ends of the step is the trapezoidal rule.
  struct SupportWork
  {
    /// `step` holds the times at the start and at the end of the step. Collective.
    SupportWork(IncrementalProblem &problem,
                const State &state,
                const std::array<double, 2> &step);

    double work;

    /// The energy that the body stores in the state, on the present mesh and without the
    /// walls' springs.
    double stored_energy;
  };

  /// Builds the state at t = 0 from its solution. Collective.
  State initial_state(IncrementalProblem &problem, const StepSolution &solution);

  /// Builds the state at the end of a step, with its record and its energy balance. Its
  /// findings are those of the previous state, plus the stability events of the solution.
  ///
  /// `at_start` is the SupportWork of the previous state. The caller computes it before
  /// solving, because the mesh may change during the step, and the reactions are right
  /// only on the mesh on which the state was in equilibrium. `path` ends in the previous
  /// state. It only supplies the viscous forces of the step before, and may be empty.
  /// Collective.
  State next_state(const Step &step,
                   const Path &path,
                   const SupportWork &at_start,
                   const StepSolution &solution);

  /// A short form of next_state() for a plain minimum of the step, where the mesh has not
  /// changed and no stability test has run.
  State next_state(const Step &step, const Minimum &minimum);

  /// Copies the lowest eigenvalue, the error estimate and the stability events from the
  /// solution into the state.
  void note_stability(const StepSolution &solution, State &state);

  /// Adds to the state's findings the places where adapt_mesh() has found the cells too
  /// long for a kink band, but has not refined them.
  void note_coarse_spots(const StepSolution &solution,
                         const Parameters &parameters,
                         State &state);
} // namespace kinkband
