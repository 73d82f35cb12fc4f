#pragma once

#include <kinkband/base/triple.h>

#include <vector>

namespace kinkband
{
  /// Finds the bands of a plate from its crush, and measures them.
  ///
  /// It scans the plate along parallel lines in the direction s of the crush. Each
  /// stretch of a line that is crushed crosses one band, and the integral of the crush
  /// over it is the band's overlap there. Stretches on neighbouring lines that lie side
  /// by side belong to the same band.
  class BandCensus
  {
  public:
    /// A crushed stretch of one line.
    struct Crossing
    {
      long line;
      double start;
      double end;
      double overlap;

      template <typename Archive>
      void serialize(Archive &archive, unsigned int /*version*/)
      {
        archive &line &start &end &overlap;
      }
    };

    struct Band
    {
      double length = 0;  ///< Its extent across s.
      double overlap = 0; ///< The largest along it.
    };

    /// The lines run along the unit vector `direction`, and lie `spacing` apart.
    BandCensus(const Triple &direction, double spacing);

    /// Adds a triangle of the plate, within which the crush is linear.
    void add_triangle(const std::array<Triple, 3> &corners, const Triple &crush);

    /// Merges the crossings that touch, so that their number depends only on the bands'
    /// lengths. The crossings of other ranks may be appended afterwards.
    void merge();

    /// The bands, without the parts whose overlap is below `least_overlap`.
    std::vector<Band> bands(double least_overlap);

    std::vector<Crossing> crossings;

  private:
    const Triple along;
    const Triple across;
    const double spacing;
  };
} // namespace kinkband
