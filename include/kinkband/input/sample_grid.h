#pragma once

#include <kinkband/input/samples.h>

#include <optional>

namespace kinkband
{
  /// Interpolates samples that lie on a rectilinear grid, bilinearly in 2D and
  /// trilinearly in 3D. The grid lines may be unevenly spaced, and some grid points may
  /// lack a sample.
  class SampleGrid
  {
  public:
    /// Builds the grid from the distinct coordinates of the samples. Returns nothing if
    /// the samples are scattered, which means that they occupy less than a quarter of the
    /// points of that grid, or if an axis has only one grid line. `samples` must not be
    /// empty, and must outlive the grid.
    static std::optional<SampleGrid> find(const Samples &samples);

    /// Interpolates in the grid cell that contains the point. A point outside the grid is
    /// moved onto its edge. Returns nothing if a corner of the cell with a non-zero
    /// weight has no sample.
    std::optional<double> operator()(const Triple &point) const;

    /// The largest difference between the values at neighbouring grid points, without
    /// regard to Samples::period.
    double largest_jump() const;

    /// For each axis, the coordinates of the grid lines in ascending order.
    std::array<std::vector<double>, 3> lines;

    /// A point for which the samples give two different values, if there is one.
    std::optional<Triple> conflict;

  private:
    explicit SampleGrid(const Samples &samples)
        : samples(&samples)
    {
    }

    const Samples *samples;

    /// The grid point (i, j, k) has the index i·strides[0] + j·strides[1] + k·strides[2]
    /// in `values`.
    std::array<std::size_t, 3> strides{};

    std::vector<double> values; ///< NaN where there is no sample.
  };
} // namespace kinkband
