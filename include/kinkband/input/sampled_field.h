#pragma once

#include <kinkband/base/errors.h>
#include <kinkband/input/sample_cloud.h>
#include <kinkband/input/sample_grid.h>

namespace kinkband
{
  /// A function of position that interpolates measured samples, such as a scan of fibre
  /// angles. Samples on a grid are interpolated by SampleGrid. Scattered samples, and
  /// small holes in a grid, are interpolated by SampleCloud.
  ///
  /// The samples cover their bounding box and a margin of one mean spacing around it,
  /// except for large holes. At any other point the field takes its Fill.
  class SampledField
  {
  public:
    /// The value at points that the samples do not cover, from the parameter `Fill`. If
    /// neither member is set, evaluating the field at such a point is an error.
    struct Fill
    {
      bool takes_nearest = false;  ///< Use the value at the nearest place with data.
      std::optional<double> value; ///< Use this constant.
    };

    /// Throws InputError if the samples span no area (no volume in 3D), or give two
    /// different values at one grid point. `name` and `origin` appear in the messages.
    SampledField(std::string name, Origin origin, Samples samples, Fill fill);

    SampledField(const SampledField &) = delete;

    /// Returns the value at a point. Throws InputError if the samples do not cover the
    /// point and there is no Fill. Not thread-safe.
    double operator()(Triple point) const;

    /// The largest difference between the values of neighbouring samples. A large one
    /// reveals angles that wrap; see Field::seems_to_wrap.
    double largest_jump() const;

    /// Describes the samples for the user, as in "a grid of 11 x 21 points from (0, 0) to
    /// (1, 2), with values from …".
    std::string description() const;

  private:
    const SampleCloud &cloud() const;
    std::string text_of(const Triple &point) const;

    std::string name;
    Origin origin;
    Samples samples;
    Fill fill;

    /// The corners of the samples' bounding box.
    Triple lower;
    Triple upper;

    /// The mean distance between neighbouring samples along each axis.
    Triple spacing{1, 1, 1};

    std::optional<SampleGrid> grid; ///< Empty if the samples are scattered.

    /// Built by cloud() on first use, since a grid without holes never needs it.
    mutable std::optional<SampleCloud> lazy_cloud;
  };
} // namespace kinkband
