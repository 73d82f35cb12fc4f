#pragma once

#include <kinkband/base/triple.h>

#include <vector>

namespace kinkband
{
  /// Finds the kink bands of a plate, and measures their length and their overlap.
  ///
  /// In a plate, a band is a narrow strip in which the *crush* γ, the inelastic
  /// shortening along the 0° direction s, is positive. Its *overlap* δ = ∫ γ ds is the
  /// length by which its two sides have moved into each other. See material/plate.h.
  ///
  /// The class scans the plate along parallel lines in the direction s. Each crushed
  /// stretch of a line crosses one band, and the integral of γ over it is the overlap
  /// there. Stretches that lie side by side on neighbouring lines belong to the same
  /// band.
  class BandCensus
  {
  public:
    /// A crushed stretch of one line.
    struct Crossing
    {
      long line;    ///< The number of the line.
      double start; ///< The coordinate along s at which the stretch starts.
      double end;
      double overlap; ///< ∫ γ ds from `start` to `end`.

      template <typename Archive>
      void serialize(Archive &archive, unsigned int /*version*/)
      {
        archive &line &start &end &overlap;
      }
    };

    struct Band
    {
      double length = 0;  ///< The band's extent perpendicular to s.
      double overlap = 0; ///< The largest overlap along the band.
    };

    /// The lines run along the unit vector `direction`, and lie `spacing` apart.
    BandCensus(const Triple &direction, double spacing);

    /// Adds the crossings of all lines with one triangle of the plate. `crush` has the
    /// values of γ at the three corners, between which it is interpolated linearly.
    void add_triangle(const std::array<Triple, 3> &corners, const Triple &crush);

    /// Joins the crossings of each line that are at most `spacing` apart, and adds their
    /// overlaps. Their number then depends on the length of the bands, and not on the
    /// mesh, so they are cheap to send to other ranks. More crossings may be appended
    /// afterwards.
    void merge();

    /// Groups the crossings into bands. Crossings with an overlap below `least_overlap`
    /// are left out, which defines where a band ends.
    std::vector<Band> bands(double least_overlap);

    std::vector<Crossing> crossings;

  private:
    /// The unit vector s. `across` is s turned anticlockwise by 90°.
    const Triple along;

    const Triple across;
    const double spacing;
  };
} // namespace kinkband
