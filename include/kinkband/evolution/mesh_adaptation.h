#pragma once

#include <kinkband/evolution/step.h>

// Checks and changes the mesh within a step, while a path is being followed. The changes
// between two refinement cycles are made by RefinementCycles. All functions are
// collective.
namespace kinkband
{
  /// Which changes of the mesh are allowed: none, refining only, or refining and
  /// coarsening.
  enum class Adaptation
  {
    none,
    refining,
    any
  };

  /// Refines the initial mesh until it passes check_data(), as far as Refinement/Levels
  /// and Refinement/Unknowns budget allow. A run that locates no failure load is not
  /// refined. Returns the places where the mesh still fails the check.
  std::vector<CoarseSpot> resolve_data(AdaptiveProblem &problem);

  /// Returns the places where the present mesh fails check_data(), and leaves it
  /// unchanged.
  std::vector<CoarseSpot> check_data_only(const AdaptiveProblem &problem);

  /// Checks the mesh for the solution of a step, and adapts it as far as that is
  /// `allowed`.
  ///
  /// Until the load that the run is after is known, the mesh is refined wherever a band
  /// could form. Without Refinement/Accuracy it is also refined at the peaks of the
  /// criteria, and wherever the EnergyError is large. `modes` are the lowest eigenmodes,
  /// for EnergyError::add_mode(). What the checks find is stored in
  /// `solution.error_estimate` and `solution.coarse_spots`.
  ///
  /// Returns whether the mesh has changed. The trajectory's fields and the solution's x
  /// have then been transferred to the new mesh, where they are no equilibria.
  /// `n_changes` counts the changes for one step, so that this function can limit them.
  /// `before_change` is called just before a change.
  bool adapt_mesh(const Step &step,
                  const std::vector<Vector> &modes,
                  StepSolution &solution,
                  Adaptation allowed,
                  unsigned int &n_changes,
                  const std::function<void()> &before_change = {});

  /// The value of Record::error_estimate for the state x. Not a number unless the run has
  /// Refinement/Levels and no Refinement/Accuracy.
  double energy_error_of(const IncrementalProblem &problem, const Vector &x);

  /// Runs check_peaks() for the `wanted` criteria, and check_contacts(), on a state.
  Resolution check_state(const IncrementalProblem &problem,
                         const State &state,
                         const Mask &wanted,
                         double accuracy);

  /// Runs the check_bands() of adaptivity/band_resolution.h on a state.
  void check_bands(const IncrementalProblem &problem,
                   const State &state,
                   Resolution &resolution);
} // namespace kinkband
