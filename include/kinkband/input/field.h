#pragma once

#include <kinkband/base/errors.h>
#include <kinkband/base/triple.h>

#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace kinkband
{
  /// A function of position that `subsection Field NAME` defines, and that formulas call
  /// as `NAME(x, y)` or `NAME(x, y, z)`. It is either measured (SampledField) or random
  /// (SmoothedNoise).
  struct Field
  {
    std::string name;
    Origin origin;
    unsigned int n_arguments = 0; ///< The number of coordinates, 2 or 3.

    /// Evaluates the field. It throws InputError at a point that the measurements do not
    /// cover, and is not thread-safe.
    std::function<double(const Triple &)> value;

    /// Whether the field has no `Period` although some neighbouring samples differ by
    /// nearly 180, as angles in degrees do where they wrap from 90° to −90°.
    /// Interpolating across such a jump would give wrong directions.
    bool seems_to_wrap = false;

    /// Whether the heading of the table's column of values gives the unit rad.
    bool is_in_radians = false;
  };

  using Fields = std::vector<std::shared_ptr<const Field>>;
} // namespace kinkband
