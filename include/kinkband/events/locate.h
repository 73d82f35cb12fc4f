#pragma once

#include <functional>

namespace kinkband
{
  /// An event is located to this share of its distance from the start of its step.
  constexpr double event_resolution = 1e-3;

  /// An indicator is a function along a step that is positive before its event, and
  /// negative after it. Its argument is the share of the step, from 0 to 1.
  using Indicator = std::function<double(double share)>;

  /// Finds the share at which an indicator passes through zero, at `from` or later. Every
  /// event within a step is located by this function.
  ///
  /// The method is the regula falsi in the version of Anderson and Björck (BIT 13, 1973).
  /// It bisects an indicator that only has the values ±1. The result is `from` if the
  /// event has happened there already, and 1 if it does not happen within the step.
  double locate(const Indicator &indicator, double from = 0);
} // namespace kinkband
