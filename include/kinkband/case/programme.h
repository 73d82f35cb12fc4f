#pragma once

#include <kinkband/case/parameters.h>

namespace kinkband
{
  /// The loading programme as a curve p(t). Its coordinates are the formulas that depend
  /// on time, each at a few places and in units of its largest value in the run. With
  /// viscosity, time itself is one of them. It does not depend on the mesh's refinement.
  class Programme
  {
  public:
    explicit Programme(const Parameters &parameters);

    /// Throws InputError where a formula has no value.
    std::vector<double> operator()(double time) const;

    /// How far the curve leaves its chord between two times.
    double deviation(double from, double to) const;

    /// The largest change of a formula between two times, relative to its size then, or
    /// to `least_size`.
    double change(double from, double to, double least_size) const;

    /// Where the curve is at each of these times, along its chord from 0 at `from` to 1
    /// at `to`. Not a number if the chord has no length.
    std::vector<double>
    positions(const std::vector<double> &times, double from, double to) const;

    /// The angle by which it turns from the first chord to the second, as its cosine. One
    /// if either has no length.
    double alignment(double first, double second, double third) const;

    struct Entry
    {
      Expression formula;
      std::vector<Triple> places;
      double unit = 0;
    };

    std::vector<Entry> entries;
    bool is_viscous = false;

  private:
    /// Even ones, and the corners of the tables.
    std::vector<double> sample_times(double from, double to) const;

    double end_time;
  };
} // namespace kinkband
