#pragma once

#include <kinkband/mesh/box_rows.h>
#include <kinkband/space/space.h>

namespace kinkband
{
  /// Interpolates continuous fields from a box onto the same box with some rows halved.
  /// The finer space contains the coarser one, so the fields do not change.
  ///
  /// It is used like deal.II's SolutionTransfer, which cannot serve here because the two
  /// meshes are different triangulations.
  class RowTransfer
  {
  public:
    /// Evaluates the fields at the nodes of the cells that halving the flagged rows will
    /// give. `space` is the continuous space on the box with the given `rows`.
    /// Collective.
    RowTransfer(const Space &space,
                const BoxRows &rows,
                const BoxRows::Flags &halved_rows,
                const std::vector<Vector> &fields);

    /// Returns the fields on `finer`, the continuous space of the box with the halved
    /// rows. It sends the stored values to the ranks that own the new cells. Collective.
    std::vector<Vector> interpolate(const Space &finer) const;

  private:
    std::size_t n_fields;
    /// For each new cell, by its number in the finer box, the values as
    /// [field][node][component].
    std::map<std::uint64_t, std::vector<double>> values_on_cells;
  };
} // namespace kinkband
