#include <kinkband/algebra/elimination_tree.h>

#include <cholmod.h>

#include <algorithm>

namespace kinkband
{
  namespace
  {
    constexpr unsigned int absent = -1;

    /// For each local node, its index in `nodes`, or `absent` if it is not in that list.
    std::vector<unsigned int> places_of(const std::vector<unsigned int> &nodes,
                                        const BlockMatrix &pattern)
    {
      std::vector<unsigned int> places(pattern.n_nodes(), absent);
      for (unsigned int k = 0; k < nodes.size(); ++k)
        places[nodes[k]] = k;
      return places;
    }

    /// CHOLMOD's symbolic factorisation of the graph of the given nodes. The graph of the
    /// nodes is an order of magnitude smaller than that of the unknowns.
    ///
    /// With `reorders`, CHOLMOD looks for a fill-reducing order, and takes the better of
    /// approximate minimum degree and nested dissection. Without, it keeps the order of
    /// `nodes` and finds the supernodes.
    class Analysis
    {
    public:
      Analysis(const BlockMatrix &pattern,
               const std::vector<unsigned int> &nodes,
               const bool reorders)
      {
        cholmod_start(&common);
        common.print = 0;
        common.supernodal = reorders ? CHOLMOD_SIMPLICIAL : CHOLMOD_SUPERNODAL;
        common.postorder = reorders ? 1 : 0;
        common.nmethods = reorders ? 2 : 1;
        common.method[0].ordering = reorders ? CHOLMOD_AMD : CHOLMOD_NATURAL;
        common.method[1].ordering = CHOLMOD_NESDIS;
        // CHOLMOD merges small supernodes up to the sizes in nrelax. Its defaults count
        // unknowns, whereas this graph has nodes, so they are divided by the block size.
        // They are also doubled, and raised to at least 8, because BLAS is slow on
        // smaller blocks.
        for (std::size_t &size : common.nrelax)
          size = std::max<std::size_t>(2 * size / pattern.block_size, 8);

        cholmod_triplet *edges = cholmod_allocate_triplet(
            nodes.size(), nodes.size(), pattern.first_slot(pattern.n_nodes()), 1,
            CHOLMOD_PATTERN, &common);
        const std::vector<unsigned int> places = places_of(nodes, pattern);
        for (const unsigned int node : nodes)
          for (auto slot = pattern.first_slot(node); slot < pattern.first_slot(node + 1);
               ++slot)
            if (const unsigned int other = places[pattern.column_of(slot)];
                other != absent && edges != nullptr) {
              static_cast<int *>(edges->i)[edges->nnz] = places[node];
              static_cast<int *>(edges->j)[edges->nnz++] = other;
            }
        cholmod_sparse *graph = cholmod_triplet_to_sparse(edges, 0, &common);
        cholmod_free_triplet(&edges, &common);
        factor = cholmod_analyze(graph, &common);
        cholmod_free_sparse(&graph, &common);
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

    /// The given nodes in a fill-reducing order.
    std::vector<unsigned int> reordered(const BlockMatrix &pattern,
                                        const std::vector<unsigned int> &nodes)
    {
      const Analysis analysis(pattern, nodes, true);
      std::vector<unsigned int> order(nodes.size());
      for (std::size_t k = 0; k < order.size(); ++k)
        order[k] = nodes[static_cast<const int *>(analysis.factor->Perm)[k]];
      return order;
    }

    /// Turns CHOLMOD's supernodes into the fronts that eliminate the first `n_interior`
    /// nodes of `order`. A front without a parent among these gets the index of the front
    /// of the shared nodes, which the caller appends.
    std::vector<EliminationTree::Front> fronts_of(const cholmod_factor &factor,
                                                  const std::vector<unsigned int> &order,
                                                  const int n_interior)
    {
      const auto *first_node = static_cast<const int *>(factor.super);
      const auto *first_row = static_cast<const int *>(factor.pi);
      const int *end =
          std::lower_bound(first_node, first_node + factor.nsuper, n_interior);
      std::vector<EliminationTree::Front> fronts(end - first_node);
      for (std::size_t s = 0; s < fronts.size(); ++s) {
        const int *rows = static_cast<const int *>(factor.s) + first_row[s];
        auto &[nodes, width, parent, blocks] = fronts[s];
        nodes.resize(first_row[s + 1] - first_row[s]);
        for (std::size_t i = 0; i < nodes.size(); ++i)
          nodes[i] = order[rows[i]];
        width = std::min(first_node[s + 1], n_interior) - first_node[s];
        parent = width < nodes.size() && rows[width] < n_interior
                     ? std::upper_bound(first_node, end, rows[width]) - first_node - 1
                     : fronts.size();
      }
      return fronts;
    }
  } // namespace

  EliminationTree::EliminationTree(const BlockMatrix &pattern, const Mask &shared)
  {
    AssertDimension(shared.size(), pattern.n_nodes());
    std::vector<unsigned int> order;
    std::vector<unsigned int> border;
    for (unsigned int node = 0; node < pattern.n_nodes(); ++node)
      if (shared[node] != 0 || node < pattern.n_owned_nodes())
        (shared[node] != 0 ? border : order).push_back(node);
    const int n_interior = order.size();
    if (n_interior > 0)
      order = reordered(pattern, order);
    order.insert(order.end(), border.begin(), border.end());
    if (n_interior > 0) {
      const Analysis analysis(pattern, order, false);

      n_operations = analysis.common.fl;
      fronts = fronts_of(*analysis.factor, order, n_interior);
    }
    fronts.push_back({border, 0, 0});

    // Each block is assembled into the front that eliminates the earlier of its two
    // nodes.
    std::vector<std::size_t> front_of(pattern.n_nodes(), fronts.size() - 1);
    for (std::size_t s = 0; s < fronts.size(); ++s)
      for (unsigned int i = 0; i < fronts[s].width; ++i)
        front_of[fronts[s].nodes[i]] = s;
    const std::vector<unsigned int> places = places_of(order, pattern);
    for (const unsigned int node : order)
      for (auto slot = pattern.first_slot(node); slot < pattern.first_slot(node + 1);
           ++slot) {
        const unsigned int other = pattern.column_of(slot);
        const auto [column, row] = places[node] < places[other] ? std::pair(node, other)
                                                                : std::pair(other, node);
        fronts[front_of[column]].blocks.push_back({slot, row, column});
      }
  }
} // namespace kinkband
