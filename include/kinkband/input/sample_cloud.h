#pragma once

#include <kinkband/input/samples.h>

#include <memory>

namespace kinkband
{
  /// Interpolates samples at scattered points by moving least squares. For each point of
  /// evaluation, a quadratic polynomial is fitted to the nearest 20 samples (40 in 3D),
  /// with weights that fall with the distance, and is evaluated at that point.
  class SampleCloud
  {
  public:
    /// Coordinate j is divided by `units[j]` before distances are measured, so that an
    /// axis with a finer spacing does not supply all the neighbours. All three units must
    /// be positive. `samples` must not be empty, and must outlive this object.
    SampleCloud(const Samples &samples, const Triple &units);

    ~SampleCloud();

    /// What the samples say about the field at one point.
    struct Estimate
    {
      /// The value of the fit, limited to the range of the samples that were fitted. At a
      /// sample's own point it is that sample's value.
      double value;

      double nearest_value; ///< The value of the nearest sample.

      /// Whether the point lies in a large hole of the data, where `value` cannot be
      /// trusted. That is so if the nearest sample is much further from the point than
      /// from its own neighbours.
      bool is_in_gap;
    };

    Estimate operator()(const Triple &point) const;

    /// Estimates the largest difference between the values of neighbouring samples,
    /// without regard to Samples::period. A large cloud is only spot-checked.
    double largest_jump() const;

  private:
    /// A sample near a point. The offset and the distance are measured in `units`.
    struct Neighbour
    {
      std::size_t index; ///< Index into Samples::points.
      Triple offset;     ///< From the point to the sample.
      double distance;
    };

    /// Returns the n samples nearest to the point, with the nearest first.
    std::vector<Neighbour> neighbours(const Triple &point, unsigned int n) const;

    /// Returns Estimate::value at the point whose neighbours these are.
    double fit(const std::vector<Neighbour> &near) const;

    /// An R-tree of the samples' points, for the search of neighbours.
    struct Tree;

    const Samples &samples;
    Triple units;
    std::unique_ptr<Tree> tree;
  };
} // namespace kinkband
