#pragma once

#include <kinkband/events/record.h>

// The parts of the step control that need no fields.
namespace kinkband
{
  /// Chooses the lengths of controlled steps. They are powers of two, and a step ends on
  /// a multiple of its length. Such times are exact in floating point, and do not depend
  /// on the rows of the history. So neither round-off nor Time/Steps can move the times
  /// that the path passes.
  class StepLengths
  {
  public:
    /// Takes Time/Tolerance and Time/End time, which must both be positive.
    StepLengths(double tolerance, double end_time);

    /// The length of the first step: 2 √tolerance · end time, rounded down to a power of
    /// two.
    double first() const;

    /// The least length of a step: tolerance² · end time, rounded down to a power of two.
    double shortest() const;

    /// The time at which a step from `start` ends. `length` is rounded down to a power of
    /// two, but not below shortest(). The step ends at the next multiple of that power.
    double end_of_step(double start, double length) const;

    /// The power of two by which a step is to grow or shrink after it has had this error,
    /// where 1 is the error that is allowed. The error grows with the square of the
    /// length, and the aim is an error of ½.
    static double factor_for(double error);

    /// A step grows or shrinks by at most this factor at a time.
    static constexpr double largest_factor = 4;

  private:
    double tolerance;
    double end_time;
  };

  /// Measures how far the load curve bends within a step. The *shortfall* of a step is
  ///
  ///     (predicted load − load) / load_scale
  ///       + (travel − predicted travel) / travel_scale,
  ///
  /// where the prediction is linear in the loading. It thus covers both a prescribed
  /// displacement and a prescribed load. The error is the shortfall over a tolerance.
  struct CurveError
  {
    /// The load and the travel to which the errors are relative.
    double load_scale;
    double travel_scale;

    /// The errors that are allowed where the body is softer than predicted, and where it
    /// is stiffer. Only softening can hide a limit point, so the second may be wider.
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

    /// The error of the first step of a branch, which has no earlier state to draw a line
    /// through. The load and the travel of `last` serve as the prediction.
    double operator()(const Record &last, const Record &end) const;

  private:
    /// The shortfall over the tolerance that applies to it. `way` is the step's change of
    /// travel, whose sign tells softening from stiffening.
    double relative(double shortfall, double way) const;
  };
} // namespace kinkband
