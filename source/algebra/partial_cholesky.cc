#include <kinkband/algebra/blas.h>
#include <kinkband/algebra/matrix_rows.h>
#include <kinkband/algebra/partial_cholesky.h>

#include <Epetra_BLAS.h>
#include <Epetra_LAPACK.h>
#include <cholmod.h>

#include <algorithm>
#include <numeric>

namespace kinkband
{
  namespace
  {
    /// CHOLMOD's symbolic factorisation of the graph of the nodes, which is an order of
    /// magnitude smaller than that of the unknowns.
    class Analysis
    {
    public:
      /// Only the first `n_rows` of the unknowns need to have a row in the pattern.
      Analysis(const Epetra_CrsMatrix &pattern,
               const int block_size,
               const std::vector<int> &unknowns,
               const int n_rows,
               const bool reorders)
      {
        const int n_nodes = unknowns.size() / block_size;
        std::vector<int> node_of(pattern.NumMyCols(), -1);
        for (int node = 0; node < n_nodes; ++node)
          node_of[unknowns[node * block_size]] = node;

        const MatrixRows rows(pattern);
        std::vector<int> starts{0};
        std::vector<int> neighbours;
        for (int node = 0; node < n_nodes; ++node) {
          if (const int row = unknowns[node * block_size]; node * block_size < n_rows)
            for (int k = rows.begin(row); k < rows.end(row); k += block_size)
              if (node_of[rows.columns[k]] >= node)
                neighbours.push_back(node_of[rows.columns[k]]);
          starts.push_back(neighbours.size());
        }

        cholmod_sparse graph{};
        graph.nrow = graph.ncol = n_nodes;
        graph.nzmax = neighbours.size();
        graph.p = starts.data();
        graph.i = neighbours.data();
        graph.stype = -1;
        graph.packed = 1;

        cholmod_start(&common);
        common.print = 0;
        common.supernodal = reorders ? CHOLMOD_SIMPLICIAL : CHOLMOD_SUPERNODAL;
        common.postorder = reorders ? 1 : 0;
        common.nmethods = reorders ? 2 : 1;
        common.method[0].ordering = reorders ? CHOLMOD_AMD : CHOLMOD_NATURAL;
        common.method[1].ordering = CHOLMOD_NESDIS;
        // The default sizes up to which supernodes are merged are meant for unknowns.
        for (std::size_t &size : common.nrelax)
          size = std::max<std::size_t>(size / block_size, 4);
        factor = cholmod_analyze(&graph, &common);
        if (factor == nullptr)
          throw std::bad_alloc();
      }

      Analysis(const Analysis &) = delete;

      ~Analysis()
      {
        cholmod_free_factor(&factor, &common);
        cholmod_finish(&common);
      }

      cholmod_common common{};
      cholmod_factor *factor = nullptr;
    };

    /// Leaves the factor in the first columns, and the Schur complement beside them.
    bool eliminate(double *dense, const int size, const int width)
    {
      int failure = 0;
      Epetra_LAPACK().POTRF('L', width, dense, size, &failure);
      if (const int rest = size - width; failure == 0 && rest > 0) {
        double *below = dense + width;
        const double one = 1;
        dtrsm_("R", "L", "T", "N", &rest, &width, &one, dense, &size, below, &size);
        Epetra_BLAS().SYRK('L', 'N', rest, width, -1., below, size, 1.,
                           below + width * size, size);
      }
      return failure == 0;
    }
  } // namespace

  PartialCholesky::PartialCholesky(const Epetra_CrsMatrix &pattern,
                                   const int block_size,
                                   const std::vector<int> &interior,
                                   const std::vector<int> &border)
      : n_interior(interior.size())
      , pattern(pattern)
      , block_size(block_size)
      , place(pattern.NumMyCols(), -1)
  {
    if (n_interior > 0)
      order_interior(interior);
    order.insert(order.end(), border.begin(), border.end());
    for (std::size_t k = 0; k < order.size(); ++k)
      place[order[k]] = k;
    if (n_interior > 0)
      find_fronts();
    fronts.push_back({std::vector<int>(border.size()), 0, 0});
    std::iota(fronts.back().rows.begin(), fronts.back().rows.end(), n_interior);
  }

  void PartialCholesky::order_interior(const std::vector<int> &interior)
  {
    const Analysis analysis(pattern, block_size, interior, n_interior, true);
    const auto *nodes = static_cast<const int *>(analysis.factor->Perm);
    for (int k = 0; k < n_interior; ++k)
      order.push_back(interior[nodes[k / block_size] * block_size + k % block_size]);
  }

  void PartialCholesky::find_fronts()
  {
    const Analysis analysis(pattern, block_size, order, n_interior, false);
    operations_per_entry = block_size * analysis.common.fl / analysis.common.lnz;
    const cholmod_factor &factor = *analysis.factor;
    const auto *first_node = static_cast<const int *>(factor.super);
    const auto *first_row = static_cast<const int *>(factor.pi);
    const int n_nodes = n_interior / block_size;
    const int *end = std::lower_bound(first_node, first_node + factor.nsuper, n_nodes);

    fronts.resize(end - first_node);
    for (std::size_t s = 0; s < fronts.size(); ++s) {
      const int *nodes = static_cast<const int *>(factor.s) + first_row[s];
      const int height = first_row[s + 1] - first_row[s];
      const int width = std::min(first_node[s + 1], n_nodes) - first_node[s];
      Front &front = fronts[s];
      front.rows.resize(height * block_size);
      for (int i = 0; i < height * block_size; ++i)
        front.rows[i] = nodes[i / block_size] * block_size + i % block_size;
      front.width = width * block_size;
      front.parent =
          width < height && nodes[width] < n_nodes
              ? std::upper_bound(first_node, end, nodes[width]) - first_node - 1
              : fronts.size();
    }
  }

  void PartialCholesky::add_entries(const Front &front,
                                    const std::vector<double> &entries,
                                    std::vector<int> &row_in_front,
                                    double *dense) const
  {
    const MatrixRows rows(pattern);
    const int size = front.rows.size();
    for (int i = 0; i < size; ++i)
      row_in_front[front.rows[i]] = i;
    for (int j = 0; j < front.width; ++j, dense += size) {
      const int row = order[front.rows[j]];
      for (int k = rows.begin(row); k < rows.end(row); ++k)
        if (const int other = place[rows.columns[k]]; other >= front.rows[j])
          dense[row_in_front[other]] += entries[k];
    }
  }

  void PartialCholesky::pass_on(const Front &front,
                                const double *dense,
                                std::vector<double> &parent) const
  {
    const std::vector<int> &parent_rows = fronts[front.parent].rows;
    parent.resize(parent_rows.size() * parent_rows.size());
    const int size = front.rows.size();
    std::vector<int> targets(size);
    for (int i = front.width, target = 0; i < size; targets[i++] = target)
      while (parent_rows[target] != front.rows[i])
        ++target;

    for (int j = front.width; j < size; ++j) {
      double *column = &parent[targets[j] * parent_rows.size()];
      for (int i = j; i < size; ++i)
        column[targets[i]] += dense[j * size + i];
    }
  }

  std::optional<std::vector<double>>
  PartialCholesky::factorise(const std::vector<double> &entries,
                             TriangularFactor &result) const
  {
    if (result.empty())
      for (std::size_t s = 0; s + 1 < fronts.size(); ++s)
        result.add_supernode(fronts[s].rows, fronts[s].width, order.size());

    // A front is in memory from its first child's elimination to its own.
    std::vector<std::vector<double>> pending(fronts.size());
    std::vector<int> row_in_front(order.size());
    for (std::size_t s = 0;; ++s) {
      const Front &front = fronts[s];
      const int size = front.rows.size();
      std::vector<double> dense = std::move(pending[s]);
      dense.resize(front.rows.size() * front.rows.size());
      if (s + 1 == fronts.size())
        return dense;
      add_entries(front, entries, row_in_front, dense.data());
      if (!eliminate(dense.data(), size, front.width))
        return std::nullopt;
      result.set_supernode(s, dense.data(), size, front.width);
      pass_on(front, dense.data(), pending[front.parent]);
    }
  }
} // namespace kinkband
