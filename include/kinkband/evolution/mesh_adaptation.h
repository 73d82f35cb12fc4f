#pragma once

#include <kinkband/evolution/step.h>

namespace kinkband
{
  enum class Adaptation
  {
    none,
    refining,
    any
  };

  /// Estimates the solution's error. Returns whether it has changed the mesh for that,
  /// and with it the trajectory's fields and the solution's x. `n_changes` counts and
  /// limits the changes for one step. `before_change` is called when one is about to
  /// happen.
  bool adapt_mesh(const Step &step,
                  const std::vector<Vector> &modes,
                  StepSolution &solution,
                  Adaptation allowed,
                  unsigned int &n_changes,
                  const std::function<void()> &before_change = {});
} // namespace kinkband
