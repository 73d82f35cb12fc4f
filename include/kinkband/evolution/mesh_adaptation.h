#pragma once

#include <kinkband/evolution/step.h>

// Changes of the mesh along the path. RefinementCycles makes those between two cycles.
namespace kinkband
{
  enum class Adaptation
  {
    none,
    refining,
    any
  };

  /// Refines the initial mesh until it follows the data of the case, as far as the levels
  /// and the budget allow. Returns the places where it still does not.
  std::vector<CoarseSpot> resolve_data(AdaptiveProblem &problem);

  /// The same without refining.
  std::vector<CoarseSpot> check_data_only(const AdaptiveProblem &problem);

  /// Checks the mesh for the solution of a step, and adapts it if that is `allowed`.
  ///
  /// Until the run's result is known, the mesh is refined wherever a band could form.
  /// Without Refinement/Accuracy it is also refined at the peaks of the criteria, and
  /// follows the EnergyError.
  ///
  /// Returns whether the mesh has changed, and with it the trajectory's fields and the
  /// solution's x. `n_changes` counts and limits the changes for one step.
  /// `before_change` is called when one is about to happen.
  bool adapt_mesh(const Step &step,
                  const std::vector<Vector> &modes,
                  StepSolution &solution,
                  Adaptation allowed,
                  unsigned int &n_changes,
                  const std::function<void()> &before_change = {});

  /// The history's error_estimate. Not a number unless the mesh follows the EnergyError.
  double energy_error_of(const IncrementalProblem &problem, const Vector &x);

  /// Checks the peaks of the `wanted` criteria and the contacts in a state.
  Resolution check_state(const IncrementalProblem &problem,
                         const State &state,
                         const Mask &wanted,
                         double accuracy);

  /// Adds the check for bands.
  void check_bands(const IncrementalProblem &problem,
                   const State &state,
                   Resolution &resolution);
} // namespace kinkband
