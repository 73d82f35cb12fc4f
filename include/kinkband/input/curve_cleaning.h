#pragma once

#include <kinkband/input/table.h>

namespace kinkband
{
  /// A measured stress-strain curve with three artefacts of the test removed: the noise,
  /// an offset of the strain, and the *toe*, which is the flat start of a curve while the
  /// specimen settles in its fixture.
  ///
  /// Noise is averaged over short stretches of the curve. The steepest part is then
  /// continued down to zero stress, and the strain is counted from that point.
  struct CleanCurve
  {
    /// `measured` holds pairs of strain and stress in the order of the test, and must not
    /// be empty. `modulus` is the material's elastic slope, or zero if that is not known.
    /// If the curve has a toe and its steepest part is a little flatter than `modulus`,
    /// the line that replaces the toe gets the slope `modulus`.
    explicit CleanCurve(std::vector<Table::Point> measured, double modulus = 0);

    /// The cleaned pairs of strain and stress, starting with (0, 0). There are fewer than
    /// two if the measured curve does not rise.
    std::vector<Table::Point> points;

    double offset = 0;        ///< The amount that has been subtracted from each strain.
    bool is_averaged = false; ///< Whether noise was found and averaged.
  };
} // namespace kinkband
