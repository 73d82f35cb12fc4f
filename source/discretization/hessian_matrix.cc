#include <kinkband/discretization/hessian_matrix.h>
#include <kinkband/material/lanes.h>

#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_sparsity_pattern.h>

#include <Epetra_Import.h>
#include <Epetra_Vector.h>

#include <numeric>

namespace kinkband
{
  using dealii::types::global_dof_index;

  namespace
  {
    /// Calls visit(a, b, master of a, master of b) for all pairs of a cell's nodes.
    template <typename Visit>
    void for_master_pairs(const Space &space, const unsigned int cell, const Visit &visit)
    {
      const unsigned int *nodes = space.nodes_of(cell);
      const auto &first = space.first_master;
      for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
        for (unsigned int m = first[nodes[a]]; m < first[nodes[a] + 1]; ++m)
          for (unsigned int b = 0; b < space.nodes_per_cell; ++b)
            for (unsigned int n = first[nodes[b]]; n < first[nodes[b] + 1]; ++n)
              visit(a, b, space.masters[m], space.masters[n]);
    }

    /// Adds block (a, b) of a cell matrix of which only the upper triangle is stored.
    template <int n, int stride>
    [[gnu::always_inline]] inline void add_block(const double *blocks,
                                                 const unsigned int a,
                                                 const unsigned int b,
                                                 const double weight,
                                                 double *target,
                                                 const unsigned int row_length)
    {
      const auto [low, high] = std::minmax(a, b);
      const double *block = blocks + (high * (high + 1) / 2 + low) * n * n * stride;
      const unsigned int row_step = (a <= b ? n : 1) * stride;
      const unsigned int column_step = (a <= b ? 1 : n) * stride;
#pragma GCC unroll 4
      for (int i = 0; i < n; ++i)
#pragma GCC unroll 4
        for (int j = 0; j < n; ++j)
          target[i * row_length + j] += weight * block[i * row_step + j * column_step];
    }

    /// The n rows of a node have the same columns, in runs of n. Using that takes a
    /// third of the time of Epetra's product.
    template <int n>
    KINKBAND_VECTORISED void
    multiply_by_blocks(const Epetra_CrsMatrix &matrix, const double *x, double *result)
    {
      int *row_starts = nullptr;
      int *columns = nullptr;
      double *values = nullptr;
      matrix.ExtractCrsDataPointers(row_starts, columns, values);
      const int n_rows = matrix.NumMyRows();
      for (int row = 0; row < n_rows; row += n) {
        const int length = row_starts[row + 1] - row_starts[row];
        for (int k = row_starts[row]; k < row_starts[row + n]; k += 8)
          __builtin_prefetch(values + k + 512);
        double sums[n][n] = {};
        for (int k = row_starts[row]; k < row_starts[row + 1]; k += n)
#pragma GCC unroll 4
          for (int i = 0; i < n; ++i)
#pragma GCC unroll 4
            for (int j = 0; j < n; ++j)
              sums[i][j] += values[k + i * length + j] * x[columns[k] + j];
        for (int i = 0; i < n; ++i)
          result[row + i] = std::accumulate(sums[i], sums[i] + n, 0.);
      }
    }
  } // namespace

  HessianMatrix::HessianMatrix(const Space &space)
      : space(space)
      , diagonal_entries(space.owned)
  {
    const Neighbours neighbours = find_neighbours();
    create_matrix(neighbours);
    find_slots(neighbours);
  }

  HessianMatrix::~HessianMatrix() = default;

  HessianMatrix::Neighbours HessianMatrix::find_neighbours() const
  {
    Neighbours neighbours(space.n_nodes());
    std::vector<unsigned int> coupled;
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
      coupled.clear();
      for (unsigned int a = 0; a < space.nodes_per_cell; ++a) {
        const unsigned int node = space.nodes_of(cell)[a];
        for (auto m = space.first_master[node]; m < space.first_master[node + 1]; ++m)
          coupled.push_back(space.masters[m].node);
      }
      for (const unsigned int node : coupled)
        neighbours[node].insert(neighbours[node].end(), coupled.begin(), coupled.end());
    }

    for (unsigned int node = 0; node < space.n_nodes(); ++node) {
      auto &list = neighbours[node];
      list.push_back(node);
      std::sort(list.begin(), list.end());
      list.erase(std::unique(list.begin(), list.end()), list.end());
    }
    return neighbours;
  }

  std::vector<global_dof_index>
  HessianMatrix::global_columns(const std::vector<unsigned int> &nodes) const
  {
    std::vector<global_dof_index> columns;
    columns.reserve(nodes.size() * space.n_components());
    for (const unsigned int node : nodes) {
      const auto first = space.ghosted->local_to_global(node * space.n_components());
      for (unsigned int c = 0; c < space.n_components(); ++c)
        columns.push_back(first + c);
    }
    return columns;
  }

  void HessianMatrix::create_matrix(const Neighbours &neighbours)
  {
    const dealii::IndexSet &owned = space.ghosted->locally_owned_range();
    dealii::IndexSet writable = owned;
    writable.add_indices(space.ghosted->ghost_indices());
    dealii::TrilinosWrappers::SparsityPattern pattern(owned, owned, writable,
                                                      space.communicator);

    const unsigned int n = space.n_components();
    for (unsigned int node = 0; node < space.n_nodes(); ++node) {
      const auto columns = global_columns(neighbours[node]);
      for (unsigned int c = 0; c < n; ++c) {
        const global_dof_index row = space.ghosted->local_to_global(node * n + c);
        pattern.add_entries(row, columns.begin(), columns.end());
        if (node >= space.n_owned_nodes)
          remote_rows.push_back({row, columns});
      }
    }
    // Otherwise the columns of a ghost node are scattered once there are several owners.
    const_cast<Epetra_FECrsGraph &>(pattern.trilinos_sparsity_pattern())
        .SortGhostsAssociatedWithEachProcessor(true);
    pattern.compress();
    matrix = std::make_unique<dealii::TrilinosWrappers::SparseMatrix>(pattern);
    column_values = std::make_unique<Epetra_Vector>(epetra().ColMap());
  }

  void HessianMatrix::find_slots(const Neighbours &neighbours)
  {
    int *row_starts = nullptr;
    int *columns = nullptr;
    const int error = epetra().ExtractCrsDataPointers(row_starts, columns, owned_values);
    AssertThrow(error == 0, dealii::ExcInternalError());

    const unsigned int n = space.n_components();
    std::vector<int> first_column(space.n_nodes());
    for (unsigned int node = 0; node < space.n_nodes(); ++node)
      first_column[node] = epetra().LCID(dealii::TrilinosWrappers::types::int_type(
          space.ghosted->local_to_global(node * n)));

    std::vector<unsigned int> remote_starts;
    for (unsigned int node = space.n_owned_nodes; node < space.n_nodes(); ++node) {
      remote_starts.push_back(remote_values.size());
      remote_values.resize(remote_values.size() + neighbours[node].size() * n * n);
    }

    const auto slot_of = [&](const unsigned int row, const unsigned int column) -> Slot {
      if (row >= space.n_owned_nodes) {
        const auto &list = neighbours[row];
        const unsigned int i = std::find(list.begin(), list.end(), column) - list.begin();
        return {remote_starts[row - space.n_owned_nodes] + i * n,
                static_cast<unsigned int>(list.size() * n)};
      }
      const int *begin = columns + row_starts[row * n];
      const int *end = columns + row_starts[row * n + 1];
      const int *entry = std::lower_bound(begin, end, first_column[column]);
      AssertThrow(*entry == first_column[column] &&
                      epetra().GCID64(entry[n - 1]) == epetra().GCID64(*entry) + n - 1,
                  dealii::ExcInternalError());
      return {static_cast<unsigned int>(entry - columns),
              static_cast<unsigned int>(end - begin)};
    };

    for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
      first_slot.push_back(slots.size());
      for_master_pairs(space, cell, [&](auto, auto, const auto &row, const auto &column) {
        slots.push_back(slot_of(row.node, column.node));
      });
      const unsigned int *nodes = space.nodes_of(cell);
      is_plain.push_back(std::all_of(nodes, nodes + space.nodes_per_cell, [&](auto node) {
        return node < space.n_owned_nodes && !space.is_constrained(node);
      }));
    }
    slots.shrink_to_fit();

    for (unsigned int node = 0; node < space.n_owned_nodes; ++node) {
      const Slot slot = slot_of(node, node);
      for (unsigned int c = 0; c < n; ++c)
        diagonal_offsets.push_back(slot.offset + c * slot.row_length + c);
    }
  }

  void HessianMatrix::begin_assembly()
  {
    std::fill_n(owned_values, epetra().NumMyNonzeros(), 0.);
    std::fill(remote_values.begin(), remote_values.end(), 0.);
  }

  template <int n_components, int stride>
  void HessianMatrix::add_cell(const unsigned int cell, const double *blocks)
  {
    const Slot *slot = &slots[first_slot[cell]];
    if (is_plain[cell] != 0) {
      const unsigned int n_nodes = space.nodes_per_cell;
      for (unsigned int a = 0; a < n_nodes; ++a)
        for (unsigned int b = 0; b < n_nodes; ++b, ++slot)
          add_block<n_components, stride>(blocks, a, b, 1., owned_values + slot->offset,
                                          slot->row_length);
      return;
    }

    for_master_pairs(
        space, cell, [&](auto a, auto b, const auto &row, const auto &column) {
          double *values =
              row.node < space.n_owned_nodes ? owned_values : remote_values.data();
          add_block<n_components, stride>(blocks, a, b, row.weight * column.weight,
                                          values + slot->offset, slot->row_length);
          ++slot;
        });
  }

  template void HessianMatrix::add_cell<3, Lanes::width>(unsigned int, const double *);
  template void HessianMatrix::add_cell<4, Lanes::width>(unsigned int, const double *);

  void HessianMatrix::end_assembly()
  {
    if (space.owned->n_mpi_processes() > 1) {
      const double *values = remote_values.data();
      for (const auto &[row, columns] : remote_rows) {
        matrix->add(row, columns.size(), columns.data(), values, false);
        values += columns.size();
      }
      matrix->compress(dealii::VectorOperation::add);
    }
    for (unsigned int i = 0; i < diagonal_offsets.size(); ++i)
      diagonal_entries.local_element(i) = owned_values[diagonal_offsets[i]];
  }

  void HessianMatrix::vmult(Vector &result, const Vector &x) const
  {
    const Epetra_CrsMatrix &entries = epetra();
    const double *source = x.begin();
    if (entries.Importer() != nullptr) {
      const Epetra_Vector owned(View, entries.DomainMap(), const_cast<double *>(source));
      column_values->Import(owned, *entries.Importer(), Insert);
      source = column_values->Values();
    }
    if (space.dim == 2)
      multiply_by_blocks<3>(entries, source, result.begin());
    else
      multiply_by_blocks<4>(entries, source, result.begin());
  }

  const Epetra_CrsMatrix &HessianMatrix::epetra() const
  {
    return matrix->trilinos_matrix();
  }
} // namespace kinkband
