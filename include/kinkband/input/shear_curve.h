#pragma once

#include <kinkband/input/table.h>

namespace kinkband
{
  /// A measured curve of the shear stress τ against the total engineering shear strain,
  /// from the file that the parameter `Shear curve` names. It takes the place of a
  /// formula for the `Slip resistance`. See doc/measured-input.md.
  class ShearCurve
  {
  public:
    /// Reads the table `text`, which is the content of `file`. The headings tell which
    /// columns hold the strain and the stress, and in which units. If the strain has no
    /// unit, it is taken as a fraction or in percent, whichever makes the curve's initial
    /// slope fit the elastic shear `modulus`. Throws InputError if no choice of units
    /// fits, or if the curve unloads.
    ShearCurve(const std::string &text,
               const std::string &file,
               double modulus,
               Remarks &remarks);

    /// Converts the measured curve into the slip resistance, as pairs of slip and shear
    /// stress τ. The slip is the measured strain less its elastic part:
    ///
    ///     slip = strain − τ / modulus.
    ///
    /// A material with this shear modulus and this resistance reproduces the curve. The
    /// first pair has the slip zero, and the slip rises strictly from pair to pair.
    std::vector<Table::Point> resistance(double modulus) const;

    std::string file;

    /// The pairs of strain and stress as measured, after the conversion of signs and
    /// units.
    std::vector<Table::Point> measured;

    /// The pairs of strain and stress that are used: `measured`, cleaned by CleanCurve.
    std::vector<Table::Point> points;
  };
} // namespace kinkband
