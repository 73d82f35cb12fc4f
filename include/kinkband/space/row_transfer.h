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
    /// Evaluates the fields at the nodes of the future cells. Collective.
    RowTransfer(const Space &space,
                const BoxRows &rows,
                const BoxRows::Flags &halved_rows,
                const std::vector<Vector> &fields);

    /// Sends those values to the ranks that own the cells of the finer space. Collective.
    std::vector<Vector> interpolate(const Space &finer) const;

  private:
    std::size_t n_fields;
    /// By the number of the future cell: its values as [field][node][component].
    std::map<std::uint64_t, std::vector<double>> values_on_cells;
  };
} // namespace kinkband
