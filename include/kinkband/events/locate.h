#pragma once

#include <functional>

namespace kinkband
{
  /// The relative accuracy of locate(): an event at the fraction s of a step is found to
  /// about this number times s.
  constexpr double event_resolution = 1e-3;

  /// The indicator function of an event: it is positive before the event, and negative
  /// after it, as 1 − index is for a failure criterion. Its argument is the fraction of
  /// the step, from 0 at the start to 1 at the end.
  using Indicator = std::function<double(double share)>;

  /// Finds the fraction of the step at which an indicator passes through zero, at `from`
  /// or later. Every event within a step is located by this function.
  ///
  /// The method is the regula falsi in the version of Anderson and Björck (BIT 13, 1973).
  /// For an indicator that only has the values ±1 it reduces to bisection. The result is
  /// `from` if the event has happened there already, to within event_resolution, and 1 if
  /// it does not happen within the step. `from` must lie in [0, 1).
  double locate(const Indicator &indicator, double from = 0);
} // namespace kinkband
