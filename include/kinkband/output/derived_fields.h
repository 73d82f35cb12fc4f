#pragma once

#include <kinkband/evolution/observer.h>

namespace kinkband
{
  /// One named data array of a field file, for this rank's part of the mesh.
  struct NodalField
  {
    std::string name;
    unsigned int width; ///< The number of components.

    /// True for the unknowns themselves. Quantities that are projected from the
    /// quadrature points are less accurate, and are written in single precision.
    bool needs_double_precision;

    NodalValues values;

    /// If true, `values` has one number for each of the Space::subcells of each cell. If
    /// false, it has `width` numbers for each local node, of which those at the nodes of
    /// the slip are written.
    bool is_on_cells = false;
  };

  /// Computes the arrays of a field file from a state: displacement, slip, stresses,
  /// strains and the others that doc/outputs.md lists. Collective.
  std::vector<NodalField> derive_fields(const StateView &view, bool with_critical_mode);
} // namespace kinkband
