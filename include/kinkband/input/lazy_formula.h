#pragma once

#include <string>

namespace kinkband
{
  /// Rewrites `if`, `&&` and `||` with muParser's `?:`, the only form in which it does
  /// not evaluate both sides. The formula has to be valid.
  std::string with_lazy_conditions(const std::string &formula);
} // namespace kinkband
