#pragma once

#include <string>

namespace kinkband
{
  /// Rewrites `if`, `&&` and `||` in a formula so that only the operands which decide the
  /// result are evaluated. For example, `if(c, a, b)` becomes `((c)?(a):(b))`, since `?:`
  /// is the only form in which muParser skips an operand. A condition can then guard the
  /// call of a table or a field, which throws outside its range.
  ///
  /// The formula must be valid and in lower case, with no space between `if` and `(`.
  std::string with_lazy_conditions(const std::string &formula);
} // namespace kinkband
