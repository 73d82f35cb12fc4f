#pragma once

#include <kinkband/input/table.h>

namespace kinkband
{
  /// A measured curve of shear stress against total shear strain.
  class ShearCurve
  {
  public:
    /// Finds the columns and their units from the headings, and else from the shear
    /// modulus, which the curve has to start with. Throws InputError.
    ShearCurve(const std::string &text,
               const std::string &file,
               double modulus,
               Remarks &remarks);

    /// Pairs of slip and stress from the slip zero on, with which a material of this
    /// shear modulus repeats the curve.
    std::vector<Table::Point> resistance(double modulus) const;

    std::string file;
    /// Strain and stress: as measured, and without offset, toe and noise.
    std::vector<Table::Point> measured;
    std::vector<Table::Point> points;
  };
} // namespace kinkband
