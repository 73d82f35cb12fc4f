#pragma once

#include <kinkband/base/errors.h>
#include <kinkband/base/triple.h>

#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace kinkband
{
  /// A measured or random function of position that formulas call by name.
  struct Field
  {
    std::string name;
    Origin origin;
    unsigned int n_arguments = 0;

    /// Throws InputError where the field has no value. Not thread-safe.
    std::function<double(const Triple &)> value;

    /// Whether neighbouring values differ as angles in degrees do where they wrap.
    bool seems_to_wrap = false;
    bool is_in_radians = false; ///< By its heading.
  };

  using Fields = std::vector<std::shared_ptr<const Field>>;
} // namespace kinkband
