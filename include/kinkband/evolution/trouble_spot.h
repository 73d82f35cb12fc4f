#pragma once

#include <kinkband/discretization/discretization.h>

namespace kinkband
{
  /// A clause that says where the state x is most distorted, for a failure's message.
  std::string describe_trouble_spot(const Discretization &discretization,
                                    const Vector &x);
} // namespace kinkband
