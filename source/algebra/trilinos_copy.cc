#include <kinkband/algebra/trilinos_copy.h>

#include <deal.II/lac/trilinos_sparsity_pattern.h>

namespace kinkband
{
  namespace
  {
    /// The global indices of the columns in a node's rows: first those of its lower
    /// `neighbours`, then those of the node itself and of its higher neighbours.
    std::vector<dealii::types::global_dof_index>
    columns_of(const BlockMatrix &pattern,
               const unsigned int node,
               std::vector<unsigned int> neighbours)
    {
      for (auto slot = pattern.first_slot(node); slot < pattern.first_slot(node + 1);
           ++slot)
        neighbours.push_back(pattern.column_of(slot));
      std::vector<dealii::types::global_dof_index> columns;
      for (const unsigned int other : neighbours)
        for (unsigned int c = 0; c < pattern.block_size; ++c)
          columns.push_back(
              pattern.partitioner().local_to_global(other * pattern.block_size) + c);
      return columns;
    }
  } // namespace

  TrilinosCopy::TrilinosCopy(const BlockMatrix &pattern)
      : lower_neighbours(pattern.n_nodes())
  {
    const BlockMatrix::Partitioner &unknowns = pattern.partitioner();
    const dealii::IndexSet &owned = unknowns.locally_owned_range();
    dealii::IndexSet writable = owned;
    writable.add_indices(unknowns.ghost_indices());
    dealii::TrilinosWrappers::SparsityPattern sparsity(owned, owned, writable,
                                                       unknowns.get_mpi_communicator());
    for (unsigned int node = 0; node < pattern.n_nodes(); ++node) {
      for (auto slot = pattern.first_slot(node) + 1; slot < pattern.first_slot(node + 1);
           ++slot)
        lower_neighbours[pattern.column_of(slot)].push_back(node);
      const auto columns = columns_of(pattern, node, lower_neighbours[node]);
      for (unsigned int c = 0; c < pattern.block_size; ++c)
        sparsity.add_entries(unknowns.local_to_global(node * pattern.block_size + c),
                             columns.begin(), columns.end());
    }
    // Keeps the columns of each ghost node consecutive. Without this option, Epetra
    // scatters them if the ghosts belong to several ranks.
    const_cast<Epetra_FECrsGraph &>(sparsity.trilinos_sparsity_pattern())
        .SortGhostsAssociatedWithEachProcessor(true);
    sparsity.compress();
    matrix.reinit(sparsity);
  }

  void TrilinosCopy::fill(const HessianOperator &source, const Vector &shift)
  {
    const BlockMatrix &pattern = source.hessian.assembled();
    const unsigned int n = pattern.block_size;
    const std::vector<double> added = source.added_blocks(shift);
    matrix = 0;
    std::vector<double> row;
    for (unsigned int node = 0; node < pattern.n_nodes(); ++node) {
      const auto columns = columns_of(pattern, node, lower_neighbours[node]);
      for (unsigned int i = 0; i < n; ++i) {
        row.clear();
        for (const unsigned int other : lower_neighbours[node])
          for (unsigned int slot = pattern.slot_of(other, node), j = 0; j < n; ++j)
            row.push_back(source.entry(other, slot, j, i, added));
        for (auto slot = pattern.first_slot(node); slot < pattern.first_slot(node + 1);
             ++slot)
          for (unsigned int j = 0; j < n; ++j)
            row.push_back(source.entry(node, slot, i, j, added));
        matrix.add(pattern.partitioner().local_to_global(node * n + i), columns, row);
      }
    }
    matrix.compress(dealii::VectorOperation::add);
  }
} // namespace kinkband
