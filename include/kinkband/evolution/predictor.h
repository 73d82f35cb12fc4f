#pragma once

#include <kinkband/evolution/step.h>

namespace kinkband
{
  /// The number of states that the predictor can use.
  constexpr unsigned int predictor_depth = 4;

  /// How far the latest states lie behind the end of a step, newest first. The distance
  /// is that along the loading programme, or within a jump the fast time Σ 1/√ν. The list
  /// ends where the programme has turned or paused, and at the start of the branch.
  std::vector<double> distances_behind(const Step &step, const Path &path);

  /// A start for the step: the polynomial through the latest states, of the order that
  /// gives the lowest value of the objective.
  Vector predict(const Step &step, const Path &path);
} // namespace kinkband
