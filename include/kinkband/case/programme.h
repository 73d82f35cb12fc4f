#pragma once

#include <kinkband/case/parameters.h>

namespace kinkband
{
  /// The *loading programme*: all that the case prescribes as a function of time, seen as
  /// one curve p(t) in a space of many dimensions. Step control uses it to tell how much
  /// the loading changes within a step, and how far that change is from linear.
  ///
  /// Each formula that depends on t (a displacement, a force, a prescribed slip) gives
  /// one coordinate for each of a few sample points. The coordinate is the formula's
  /// value divided by its largest magnitude in the run. If a material is viscous, t / end
  /// time is a further coordinate. The sample points are vertices of the unrefined mesh,
  /// so refinement does not change the curve.
  class Programme
  {
  public:
    explicit Programme(const Parameters &parameters);

    /// Returns the coordinates p(time). Throws an InputError if a formula has no finite
    /// value at that time.
    std::vector<double> operator()(double time) const;

    /// The largest distance of the curve from the straight segment between p(from) and
    /// p(to), in the maximum norm. It is zero if the loading runs along that segment, at
    /// any speed.
    double deviation(double from, double to) const;

    /// The largest relative change |f(to) − f(from)| / |f(from)| of any formula f, where
    /// both magnitudes are maxima over the sample points. For loads that start from zero,
    /// the denominator is at least `least_size` times Entry::unit. With viscosity, the
    /// relative change of the time counts too.
    double change(double from, double to, double least_size) const;

    /// Projects p(t) for each of the `times` onto the line through p(from) and p(to). The
    /// result is 0 at p(from) and 1 at p(to). It is NaN if these two points coincide.
    std::vector<double>
    positions(const std::vector<double> &times, double from, double to) const;

    /// The cosine of the angle between p(second) − p(first) and p(third) − p(second), for
    /// three times. It is 1 if the loading keeps its direction or pauses, and −1 if the
    /// loading is reversed. The time coordinate of a viscous case is left out.
    double alignment(double first, double second, double third) const;

    /// One formula that depends on time.
    struct Entry
    {
      Expression formula;
      std::vector<Triple> places; ///< The sample points at which it is evaluated.
      double unit = 0;            ///< Its largest sampled magnitude in the whole run.
    };

    std::vector<Entry> entries;
    bool is_viscous = false; ///< Whether the last coordinate is the time.

  private:
    /// Evenly spaced times in [from, to], followed by the times of all points of the
    /// formulas' tables in that interval. The list is not sorted.
    std::vector<double> sample_times(double from, double to) const;

    double end_time;
  };
} // namespace kinkband
