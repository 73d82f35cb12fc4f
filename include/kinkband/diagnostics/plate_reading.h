#pragma once

#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// The four columns that history.csv has only for a plate (`Plane = plate`). Two give
  /// the size of its bands, and two tell whether its stresses stay within what the model
  /// covers.
  struct PlateReading
  {
    /// Measures the state `x`. Collective.
    PlateReading(const Discretization &discretization, const NodalValues &x);

    static constexpr std::array<const char *, 4> names{"band_length", "band_overlap",
                                                       "uncovered_index", "load_angle"};

    /// Takes the four values from the end of a plate's Record::measurements.
    explicit PlateReading(const std::vector<double> &measurements);

    std::array<double, names.size()> values() const
    {
      return {band_length, band_overlap, uncovered_index, load_angle};
    }

    double band_length = 0;  ///< The length of the longest band. See BandCensus.
    double band_overlap = 0; ///< The largest overlap in any band.

    /// The largest stress of a kind that the model does not cover, divided by the
    /// crushing strength. Those are a tension in any direction, and a compression
    /// perpendicular to the 0° direction. Neither damages the plate in the model, so at a
    /// value of 1 or more the real plate may fail earlier.
    double uncovered_index = 0;

    /// The angle in degrees between the load and the 0° direction s, defined by cos² α =
    /// |σ_ss| / |σ| for the plate's mean stress σ. For a uniaxial stress, α is the angle
    /// of its axis.
    double load_angle = 0;

  private:
    void measure_bands(const Discretization &discretization, const NodalValues &x);
    void measure_stresses(const Discretization &discretization, const NodalValues &x);
  };

  /// The gradient energy ∫ ε |∇γ|² of the crush γ in a plate. A band never gives this
  /// energy back, so the history counts it as dissipated. Collective.
  double crush_gradient_energy(const Discretization &discretization, const Vector &x);

  /// Whether the crush in `field` is positive at some node of the cell.
  bool is_crushed(const Space &space, const NodalValues &field, unsigned int cell);
} // namespace kinkband
