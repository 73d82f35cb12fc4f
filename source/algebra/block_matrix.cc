#include <kinkband/algebra/block_matrix.h>
#include <kinkband/algebra/matrix_rows.h>
#include <kinkband/base/lanes.h>

#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>

#include <Epetra_Import.h>
#include <Epetra_Vector.h>

#include <numeric>

namespace kinkband
{
  namespace
  {
    /// The n rows of a node have the same columns, in runs of n. Using that takes a
    /// third of the time of Epetra's product.
    template <int n>
    KINKBAND_VECTORISED void
    multiply_by_blocks(const MatrixRows rows, const double *x, double *result)
    {
      constexpr int entries_per_cache_line = 8;
      constexpr int entries_fetched_ahead = 512;
      for (int row = 0; row < rows.size; row += n) {
        const int length = rows.end(row) - rows.begin(row);
        for (int k = rows.begin(row); k < rows.begin(row + n);
             k += entries_per_cache_line)
          __builtin_prefetch(rows.values + k + entries_fetched_ahead);
        double sums[n][n] = {};
        for (int k = rows.begin(row); k < rows.end(row); k += n)
#pragma GCC unroll 4
          for (int i = 0; i < n; ++i)
#pragma GCC unroll 4
            for (int j = 0; j < n; ++j)
              sums[i][j] += rows.values[k + i * length + j] * x[rows.columns[k] + j];
        for (int i = 0; i < n; ++i)
          result[row + i] = std::accumulate(sums[i], sums[i] + n, 0.);
      }
    }
  } // namespace

  BlockMatrix::BlockMatrix(const Partitioner &unknowns,
                           const unsigned int block_size,
                           const Neighbours &neighbours)
      : block_size(block_size)
      , n_owned_nodes(unknowns.locally_owned_size() / block_size)
      , diagonal_entries(unknowns.locally_owned_range(), unknowns.get_mpi_communicator())
  {
    AssertThrow(block_size == 3 || block_size == 4, dealii::ExcNotImplemented());
    create_matrix(unknowns, neighbours);
    column_values = std::make_unique<Epetra_Vector>(epetra().ColMap());
    owned_values = MatrixRows(epetra()).values;
    for (unsigned int node = 0; node < neighbours.size(); ++node)
      first_column.push_back(epetra().LCID(dealii::TrilinosWrappers::types::int_type(
          unknowns.local_to_global(node * block_size))));

    for (unsigned int node = 0; node < n_owned_nodes; ++node) {
      const Slot slot = slot_of(node, node);
      for (unsigned int c = 0; c < block_size; ++c)
        diagonal_offsets.push_back(slot.offset + c * slot.row_length + c);
    }
  }

  BlockMatrix::~BlockMatrix() = default;

  void BlockMatrix::create_matrix(const Partitioner &unknowns,
                                  const Neighbours &neighbours)
  {
    const dealii::IndexSet &owned = unknowns.locally_owned_range();
    dealii::IndexSet writable = owned;
    writable.add_indices(unknowns.ghost_indices());
    dealii::TrilinosWrappers::SparsityPattern pattern(owned, owned, writable,
                                                      unknowns.get_mpi_communicator());

    for (unsigned int node = 0; node < neighbours.size(); ++node) {
      std::vector<Index> columns;
      columns.reserve(neighbours[node].size() * block_size);
      for (const unsigned int neighbour : neighbours[node])
        for (unsigned int c = 0; c < block_size; ++c)
          columns.push_back(unknowns.local_to_global(neighbour * block_size) + c);
      const Index first_row = unknowns.local_to_global(node * block_size);
      for (unsigned int c = 0; c < block_size; ++c)
        pattern.add_entries(first_row + c, columns.begin(), columns.end());

      if (node >= n_owned_nodes) {
        const unsigned int offset = remote_values.size();
        remote_values.resize(offset + block_size * columns.size());
        remote_rows.push_back({neighbours[node], std::move(columns), first_row, offset});
      }
    }
    // Otherwise the columns of a ghost node are scattered once there are several owners.
    const_cast<Epetra_FECrsGraph &>(pattern.trilinos_sparsity_pattern())
        .SortGhostsAssociatedWithEachProcessor(true);
    pattern.compress();
    matrix = std::make_unique<dealii::TrilinosWrappers::SparseMatrix>(pattern);
  }

  BlockMatrix::Slot BlockMatrix::slot_of(const unsigned int row_node,
                                         const unsigned int column_node) const
  {
    if (row_node >= n_owned_nodes) {
      const RemoteRows &remote = remote_rows[row_node - n_owned_nodes];
      const auto &nodes = remote.neighbours;
      const unsigned int i =
          std::lower_bound(nodes.begin(), nodes.end(), column_node) - nodes.begin();
      return {remote.offset + i * block_size,
              static_cast<unsigned int>(remote.columns.size())};
    }

    const MatrixRows rows(epetra());
    const int *begin = rows.columns + rows.begin(row_node * block_size);
    const int *end = rows.columns + rows.end(row_node * block_size);
    const int *entry = std::lower_bound(begin, end, first_column[column_node]);
    AssertThrow(*entry == first_column[column_node] &&
                    epetra().GCID64(entry[block_size - 1]) ==
                        epetra().GCID64(*entry) + block_size - 1,
                dealii::ExcInternalError());
    return {static_cast<unsigned int>(entry - rows.columns),
            static_cast<unsigned int>(end - begin)};
  }

  void BlockMatrix::begin_assembly()
  {
    std::fill_n(owned_values, epetra().NumMyNonzeros(), 0.);
    std::fill(remote_values.begin(), remote_values.end(), 0.);
  }

  void BlockMatrix::end_assembly()
  {
    if (epetra().Comm().NumProc() > 1) {
      for (const auto &[neighbours, columns, first_row, offset] : remote_rows)
        for (unsigned int c = 0; c < block_size; ++c)
          matrix->add(first_row + c, columns.size(), columns.data(),
                      &remote_values[offset + c * columns.size()], false);
      matrix->compress(dealii::VectorOperation::add);
    }
    for (unsigned int i = 0; i < diagonal_offsets.size(); ++i)
      diagonal_entries.local_element(i) = owned_values[diagonal_offsets[i]];
  }

  void BlockMatrix::vmult(Vector &result, const Vector &x) const
  {
    const Epetra_CrsMatrix &entries = epetra();
    const double *source = x.begin();
    if (entries.Importer() != nullptr) {
      const Epetra_Vector owned(View, entries.DomainMap(), const_cast<double *>(source));
      column_values->Import(owned, *entries.Importer(), Insert);
      source = column_values->Values();
    }
    if (block_size == 3)
      multiply_by_blocks<3>(MatrixRows(entries), source, result.begin());
    else
      multiply_by_blocks<4>(MatrixRows(entries), source, result.begin());
  }

  const Epetra_CrsMatrix &BlockMatrix::epetra() const
  {
    return matrix->trilinos_matrix();
  }
} // namespace kinkband
