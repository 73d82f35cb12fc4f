#include <kinkband/solver/partial_cholesky.h>

#include <Epetra_BLAS.h>
#include <Epetra_CrsMatrix.h>

#include <algorithm>

namespace kinkband
{
  namespace
  {
    cholmod_sparse
    lower_triangle(std::vector<int> &starts, std::vector<int> &rows, double *values)
    {
      cholmod_sparse view{};
      view.nrow = view.ncol = starts.size() - 1;
      view.nzmax = rows.size();
      view.p = starts.data();
      view.i = rows.data();
      view.x = values;
      view.stype = -1;
      view.packed = 1;
      view.xtype = values != nullptr ? CHOLMOD_REAL : CHOLMOD_PATTERN;
      return view;
    }

    /// Calls visit(column, entry) for every `stride`-th entry of a row.
    template <typename Visit>
    void for_entries(const Epetra_CrsMatrix &matrix,
                     const int row,
                     const int stride,
                     const Visit &visit)
    {
      int *row_starts = nullptr;
      int *columns = nullptr;
      double *unused = nullptr;
      matrix.ExtractCrsDataPointers(row_starts, columns, unused);
      for (int k = row_starts[row]; k < row_starts[row + 1]; k += stride)
        visit(columns[k], k);
    }
  } // namespace

  PartialCholesky::PartialCholesky(const Epetra_CrsMatrix &pattern,
                                   const int block_size,
                                   const std::vector<int> &interior,
                                   const std::vector<int> &interface)
      : n_interior(interior.size())
  {
    cholmod_start(&common);
    common.print = 0;
    common.quick_return_if_not_posdef = 1;
    if (!interior.empty())
      order_interior(pattern, block_size, interior);
    order.insert(order.end(), interface.begin(), interface.end());
    extract_lower_triangle(pattern);
    if (order.empty())
      return;

    common.supernodal = CHOLMOD_SUPERNODAL;
    common.nmethods = 1;
    common.method[0].ordering = CHOLMOD_NATURAL;
    common.postorder = 0;
    cholmod_sparse view = lower_triangle(starts, rows, nullptr);
    factor = cholmod_analyze(&view, &common);
    check_status();
    operations_per_entry = common.fl / common.lnz;
  }

  PartialCholesky::~PartialCholesky()
  {
    cholmod_free_factor(&factor, &common);
    cholmod_finish(&common);
  }

  // The graph of the nodes is an order of magnitude smaller than that of the unknowns.
  void PartialCholesky::order_interior(const Epetra_CrsMatrix &pattern,
                                       const int block_size,
                                       const std::vector<int> &interior)
  {
    const int n_nodes = n_interior / block_size;
    std::vector<int> node_of(pattern.NumMyCols(), -1);
    for (int node = 0; node < n_nodes; ++node)
      node_of[interior[node * block_size]] = node;

    std::vector<int> first_neighbour{0};
    std::vector<int> neighbours;
    for (int node = 0; node < n_nodes; ++node) {
      for_entries(pattern, interior[node * block_size], block_size, [&](int column, int) {
        if (node_of[column] >= node)
          neighbours.push_back(node_of[column]);
      });
      first_neighbour.push_back(neighbours.size());
    }

    common.supernodal = CHOLMOD_SIMPLICIAL;
    common.nmethods = 2;
    common.method[0].ordering = CHOLMOD_AMD;
    common.method[1].ordering = CHOLMOD_NESDIS;
    cholmod_sparse graph = lower_triangle(first_neighbour, neighbours, nullptr);
    cholmod_factor *analysis = cholmod_analyze(&graph, &common);
    check_status();
    for (int k = 0; k < n_nodes; ++k)
      for (int c = 0; c < block_size; ++c)
        order.push_back(interior[static_cast<int *>(analysis->Perm)[k] * block_size + c]);
    cholmod_free_factor(&analysis, &common);
  }

  void PartialCholesky::extract_lower_triangle(const Epetra_CrsMatrix &pattern)
  {
    const int n = order.size();
    std::vector<int> place(pattern.NumMyCols(), -1);
    for (int k = 0; k < n; ++k)
      place[order[k]] = k;

    starts.push_back(0);
    for (int k = 0; k < n; ++k) {
      if (k < n_interior)
        for_entries(pattern, order[k], 1, [&](const int column, const int entry) {
          if (place[column] >= k) {
            rows.push_back(place[column]);
            sources.push_back(entry);
          }
        });
      else
        rows.push_back(k);
      starts.push_back(rows.size());
    }
  }

  bool PartialCholesky::factorise(const std::vector<double> &entries,
                                  const std::vector<double> &interface_diagonal,
                                  TriangularFactor &result)
  {
    if (order.empty())
      return true;
    std::vector<double> values(rows.size());
    const auto rest = std::transform(sources.begin(), sources.end(), values.begin(),
                                     [&](const int source) { return entries[source]; });
    std::copy(interface_diagonal.begin(), interface_diagonal.end(), rest);

    cholmod_sparse view = lower_triangle(starts, rows, values.data());
    cholmod_factorize(&view, factor, &common);
    check_status();
    if (common.status == CHOLMOD_NOT_POSDEF)
      return false;
    result.assign(*factor, n_interior);
    return true;
  }

  std::vector<double> PartialCholesky::interface_block() const
  {
    const int n = order.size() - n_interior;
    std::vector<double> lower(n * n);
    std::vector<double> block(n * n);
    if (n == 0)
      return block;

    const auto *first_column = static_cast<const int *>(factor->super);
    const auto *first_row = static_cast<const int *>(factor->pi);
    for (std::size_t s = 0; s < factor->nsuper; ++s) {
      const int height = first_row[s + 1] - first_row[s];
      const int *own_rows = static_cast<const int *>(factor->s) + first_row[s];
      const double *values =
          static_cast<const double *>(factor->x) + static_cast<int *>(factor->px)[s];
      for (int j = std::max(n_interior - first_column[s], 0);
           j < first_column[s + 1] - first_column[s]; ++j)
        for (int i = j; i < height; ++i)
          lower[(own_rows[j] - n_interior) * n + own_rows[i] - n_interior] =
              values[j * height + i];
    }
    Epetra_BLAS().SYRK('L', 'N', n, n, 1., lower.data(), n, 0., block.data(), n);
    return block;
  }

  void PartialCholesky::check_status() const
  {
    if (common.status < CHOLMOD_OK)
      throw std::runtime_error("the Cholesky factors do not fit into memory\n"
                               "  Set Solver/Linear solver = iterative.");
  }
} // namespace kinkband
