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
    /// Then it has a value for each of each cell's subcells. Otherwise it is on the
    /// slip's nodes.
    bool is_on_cells = false;
  };

  /// All that the field files show of this rank's cells. Collective.
  std::vector<NodalField> derive_fields(const StateView &view, bool with_critical_mode);
} // namespace kinkband
