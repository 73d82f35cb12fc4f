#pragma once

#include <kinkband/input/samples.h>

#include <optional>

namespace kinkband
{
  /// Samples on the crossings of lines parallel to the axes, some of which may be empty.
  class SampleGrid
  {
  public:
    /// Empty if the points fill no fair share of such a grid.
    static std::optional<SampleGrid> find(const Samples &samples);

    /// Multilinear. Empty where a corner that counts has no value.
    std::optional<double> operator()(const Triple &point) const;

    /// The largest difference between neighbours.
    double largest_jump() const;

    std::array<std::vector<double>, 3> lines;

    /// A point that has been given two different values.
    std::optional<Triple> conflict;

  private:
    explicit SampleGrid(const Samples &samples)
        : samples(&samples)
    {
    }

    const Samples *samples;
    std::array<std::size_t, 3> strides{};
    std::vector<double> values;
  };
} // namespace kinkband
