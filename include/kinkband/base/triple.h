#pragma once

#include <array>

namespace kinkband
{
  /// A point or a direction. The third entry is zero in 2D.
  using Triple = std::array<double, 3>;
} // namespace kinkband
