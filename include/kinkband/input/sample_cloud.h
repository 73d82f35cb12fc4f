#pragma once

#include <kinkband/input/samples.h>

#include <memory>

namespace kinkband
{
  /// Samples at any points, between which a quadratic is fitted by moving least squares.
  class SampleCloud
  {
  public:
    /// Distances are measured in these units along each axis.
    SampleCloud(const Samples &samples, const Triple &units);
    ~SampleCloud();

    struct Estimate
    {
      /// It passes through the samples, and stays within the range of the near ones.
      double value;
      double nearest_value;

      /// Whether the nearest sample is much further away than its own neighbours are.
      bool is_in_gap;
    };

    Estimate operator()(const Triple &point) const;

    /// The largest difference between neighbours, of some thousand that are tried.
    double largest_jump() const;

  private:
    struct Neighbour
    {
      std::size_t index;
      Triple offset;
      double distance;
    };

    /// Nearest first.
    std::vector<Neighbour> neighbours(const Triple &point, unsigned int n) const;
    double fit(const std::vector<Neighbour> &near) const;

    struct Tree;

    const Samples &samples;
    Triple units;
    std::unique_ptr<Tree> tree;
  };
} // namespace kinkband
