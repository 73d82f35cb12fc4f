#pragma once

#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// The columns that history.csv has for a plate only.
  struct PlateReading
  {
    /// Collective.
    PlateReading(const Discretization &discretization, const NodalValues &x);

    static constexpr std::array<const char *, 4> names{"band_length", "band_overlap",
                                                       "uncovered_index", "load_angle"};

    /// Takes them from the end of a record's measurements.
    explicit PlateReading(const std::vector<double> &measurements);

    std::array<double, names.size()> values() const
    {
      return {band_length, band_overlap, uncovered_index, load_angle};
    }

    double band_length = 0;  ///< That of the longest band. See BandCensus.
    double band_overlap = 0; ///< The largest in any band.

    /// The largest tension in any direction, or compression across the 0° direction, over
    /// the crushing strength. The model lets neither damage the plate.
    double uncovered_index = 0;

    /// How far the mean stress is from one along the 0° direction. For a uniaxial stress
    /// it is the angle between the two, in degrees.
    double load_angle = 0;

  private:
    void measure_bands(const Discretization &discretization, const NodalValues &x);
    void measure_stresses(const Discretization &discretization, const NodalValues &x);
  };

  /// ∫ ε |∇γ|² for the crush γ of a plate. Collective.
  double crush_gradient_energy(const Discretization &discretization, const Vector &x);

  /// Whether the crush in `field` is positive at some node of the cell.
  bool is_crushed(const Space &space, const NodalValues &field, unsigned int cell);
} // namespace kinkband
