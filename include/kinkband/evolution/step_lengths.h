#pragma once

#include <kinkband/events/record.h>

// The parts of the step control that need no fields.
namespace kinkband
{
  /// Chooses the lengths of controlled steps. They are powers of two, and a step ends on
  /// a multiple of its length. So neither the rows of the history nor round-off can move
  /// the times that the path passes.
  class StepLengths
  {
  public:
    StepLengths(double tolerance, double end_time);

    double first() const;
    double shortest() const;

    /// Where a step from `start` ends that is at most about this long.
    double end_of_step(double start, double length) const;

    /// The power of two by which a step is to grow or shrink after it has had this error,
    /// where 1 is the error that is allowed. The error grows with the square of the
    /// length, and the aim is an error of ½.
    static double factor_for(double error);
    static constexpr double largest_factor = 4;

  private:
    double tolerance;
    double end_time;
  };

  /// Measures how far the load curve bends within a step.
  struct CurveError
  {
    double load_scale;
    double travel_scale;

    /// The errors that are allowed where the curve falls short of its line, and where it
    /// rises above it. Only the first can hide a limit point.
    double softening_tolerance;
    double stiffening_tolerance;

    /// The error of the step from `last` to `end`, where 1 is allowed. `ratio` is the
    /// length of that step over the length of the one from `earlier` to `last`.
    ///
    /// After a step of length k, a curve P(t) misses the line through the last two states
    /// by P″ h (h + k) / 2 in a step of length h. The result is P″ h² / 2, which does not
    /// depend on k, and is four times the distance of the curve from the step's chord.
    double operator()(const Record &earlier,
                      const Record &last,
                      const Record &end,
                      double ratio) const;

    /// The same for the first step of a branch, whose line is taken to be level.
    double operator()(const Record &last, const Record &end) const;

  private:
    double relative(double shortfall, double way) const;
  };
} // namespace kinkband
