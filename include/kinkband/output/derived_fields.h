#pragma once

#include <kinkband/evolution/observer.h>

namespace kinkband
{
  struct NodalField
  {
    std::string name;
    unsigned int width;
    /// The unknowns are kept in full. What is recovered from them has fewer good digits.
    bool needs_double_precision;
    NodalValues values;
  };

  /// All that the field files show, at this rank's nodes. Collective.
  std::vector<NodalField> derive_fields(const StateView &view, bool with_critical_mode);
} // namespace kinkband
