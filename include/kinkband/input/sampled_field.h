#pragma once

#include <kinkband/base/errors.h>
#include <kinkband/input/sample_cloud.h>
#include <kinkband/input/sample_grid.h>

namespace kinkband
{
  /// Interpolates measured samples, and says where they give no value.
  class SampledField
  {
  public:
    /// What stands in for the field beyond the samples and in large holes.
    struct Fill
    {
      bool takes_nearest = false;
      std::optional<double> value;
    };

    /// Throws InputError on too few or contradicting samples.
    SampledField(std::string name, Origin origin, Samples samples, Fill fill);
    SampledField(const SampledField &) = delete;

    /// Throws InputError where there is neither a value nor a fill.
    double operator()(Triple point) const;

    double largest_jump() const;

    /// Such as "a grid of 11 × 21 points from (0, 0) to (1, 2), with values from …".
    std::string description() const;

  private:
    const SampleCloud &cloud() const;
    std::string text_of(const Triple &point) const;

    std::string name;
    Origin origin;
    Samples samples;
    Fill fill;
    Triple lower;
    Triple upper;
    Triple spacing{1, 1, 1};
    std::optional<SampleGrid> grid;
    mutable std::optional<SampleCloud> lazy_cloud; ///< A full grid needs none.
  };
} // namespace kinkband
