#pragma once

#include <functional>

namespace kinkband
{
  /// Whether search_line() may return a length above 1.
  enum class Lengthening
  {
    never,

    /// If the full step is accepted, its length is doubled for as long as the value keeps
    /// falling. This suits a step that is known to be too short, such as one from a
    /// shifted Hessian.
    while_descending
  };

  /// A backtracking line search. Returns the first length t of 1, ½, ¼, ... that
  /// satisfies Armijo's rule
  ///
  ///     value_at(t) ≤ start + 10⁻⁴ t · slope,
  ///
  /// or zero if none above 10⁻⁸ does. `start` and `slope` are the value and its
  /// derivative at t = 0.
  double search_line(const std::function<double(double length)> &value_at,
                     double start,
                     double slope,
                     Lengthening lengthening);
} // namespace kinkband
