#include <kinkband/base/collective.h>
#include <kinkband/space/row_transfer.h>

#include <boost/serialization/map.hpp>
#include <boost/serialization/vector.hpp>

#include <numeric>

namespace kinkband
{
  namespace
  {
    /// Appends the values of a field at the nodes of one child of a cell. `weights` has
    /// the parent cell's shape functions at each of those nodes.
    void append_values(const Space &space,
                       const unsigned int cell,
                       const NodalValues &field,
                       const std::vector<Space::ShapeValues> &weights,
                       std::vector<double> &values)
    {
      const unsigned int width = space.n_components();
      for (const Space::ShapeValues &at_node : weights)
        for (unsigned int c = 0; c < width; ++c) {
          double &value = values.emplace_back(0);
          for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
            value += at_node[a] * field[space.nodes_of(cell)[a] * width + c];
        }
    }
  } // namespace

  RowTransfer::RowTransfer(const Space &space,
                           const BoxRows &rows,
                           const BoxRows::Flags &halved_rows,
                           const std::vector<Vector> &fields)
      : n_fields(fields.size())
  {
    const BoxRows finer = rows.halved(halved_rows);
    BoxRows::Flags n_halved_before = halved_rows;
    for (std::vector<unsigned int> &counts : n_halved_before)
      std::exclusive_scan(counts.begin(), counts.end(), counts.begin(), 0U);
    std::vector<NodalValues> nodal(n_fields);
    std::transform(fields.begin(), fields.end(), nodal.begin(),
                   [&](const Vector &field) { return space.expand(field); });

    for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
      const std::array<unsigned int, 3> at = rows.rows_of(space.cells[cell].root);
      unsigned int halved_axes = 0;
      for (unsigned int axis = 0; axis < space.dim; ++axis)
        halved_axes |= halved_rows[axis][at[axis]] << axis;

      // Bit j of `child` says whether the child is the upper half along axis j.
      for (unsigned int child = 0; child <= halved_axes; ++child) {
        if ((child & ~halved_axes) != 0)
          continue;
        std::array<unsigned int, 3> child_at = at;
        std::vector<Triple> nodes = space.unit_nodes;
        for (unsigned int axis = 0; axis < space.dim; ++axis) {
          const unsigned int half = child >> axis & 1;
          child_at[axis] += n_halved_before[axis][at[axis]] + half;
          for (Triple &node : nodes)
            node[axis] = (node[axis] + half) / (1 + halved_rows[axis][at[axis]]);
        }
        std::vector<Space::ShapeValues> weights(nodes.size());
        std::transform(nodes.begin(), nodes.end(), weights.begin(),
                       [&](const Triple &node) { return space.shape_values(node); });
        std::vector<double> &values = values_on_cells[finer.cell_in(child_at)];
        for (const NodalValues &field : nodal)
          append_values(space, cell, field, weights, values);
      }
    }
  }

  std::vector<Vector> RowTransfer::interpolate(const Space &finer) const
  {
    namespace MPI = dealii::Utilities::MPI;
    std::vector<unsigned int> owners(finer.n_global_cells);
    for (const Space::Cell &cell : finer.cells)
      owners[cell.root] = this_rank(finer.communicator);
    MPI::max(owners, finer.communicator, owners);

    std::map<unsigned int, decltype(values_on_cells)> parcels;
    for (const auto &entry : values_on_cells)
      parcels[owners[entry.first]].insert(entry);
    decltype(values_on_cells) own;
    for (auto &[sender, parcel] : MPI::some_to_some(finer.communicator, parcels))
      own.merge(parcel);

    // Each owned node belongs to one of the rank's own cells, so no further exchange is
    // needed.
    const unsigned int width = finer.n_components();
    std::vector<Vector> fields;
    NodalValues nodal(finer.n_nodes() * width);
    for (std::size_t f = 0; f < n_fields; ++f) {
      for (unsigned int cell = 0; cell < finer.cells.size(); ++cell) {
        const std::vector<double> &values = own.at(finer.cells[cell].root);
        for (unsigned int a = 0; a < finer.nodes_per_cell; ++a)
          std::copy_n(&values[(f * finer.nodes_per_cell + a) * width], width,
                      &nodal[finer.nodes_of(cell)[a] * width]);
      }
      fields.push_back(finer.restrict(nodal.data()));
    }
    return fields;
  }
} // namespace kinkband
