#pragma once

#include <kinkband/base/precision.h>
#include <kinkband/case/parameters.h>

namespace kinkband
{
  /// The times of the regular rows of the history, k · End time / Steps.
  struct TimeGrid
  {
    const TimeParameters &parameters;

    double step_length() const { return parameters.end_time / parameters.steps; }

    /// The time of row k. The last one is exactly the end time.
    double time_of(const std::uint64_t k) const
    {
      return k == parameters.steps ? parameters.end_time : k * step_length();
    }

    /// The largest k whose time_of(k) is at most `time`, up to round-off.
    std::uint64_t reached(const double time) const
    {
      return time / step_length() + sqrt_epsilon;
    }

    /// The first regular time that is later than `time`.
    double after(const double time) const { return time_of(reached(time) + 1); }

    /// Whether `time` is one of the regular times, up to round-off.
    bool is_regular(const double time) const
    {
      return time - time_of(reached(time)) < sqrt_epsilon * step_length();
    }
  };
} // namespace kinkband
