#pragma once

#include <kinkband/evolution/step.h>

namespace kinkband
{
  /// The largest number of states through which the predictor lays its polynomial, which
  /// is thus at most cubic. The steppers keep at least this many states on the path.
  constexpr unsigned int predictor_depth = 4;

  /// The abscissae for the predictor: how far the latest states of the path lie behind
  /// the end of a step, newest first. A step from the last state has the length 1.
  ///
  /// On a branch, the distance is measured along the loading programme, and not in time.
  /// Within a jump it is measured in the fast time of the viscous flow, in which a step
  /// with the viscosity ν has the length 1/√ν. The list leaves out the states before the
  /// programme last turned or paused, and those before the start of the branch.
  std::vector<double> distances_behind(const Step &step, const Path &path);

  /// The initial guess for Newton's method in a step. It extrapolates the latest states
  /// by polynomials of several orders, fits each to the supports, and lowers the order
  /// for as long as that lowers the step's objective. Collective.
  Vector predict(const Step &step, const Path &path);
} // namespace kinkband
