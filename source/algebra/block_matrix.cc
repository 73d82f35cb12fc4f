#include <kinkband/algebra/block_matrix.h>
#include <kinkband/base/lanes.h>

#include <cstring>

namespace kinkband
{
  namespace
  {
    using Pair = double __attribute__((vector_size(2 * sizeof(double))));

    [[gnu::always_inline]] inline Pair pair_at(const double *entries)
    {
      return Pair{entries[0], entries[1]};
    }

    /// Adds to y the product of x with one node's row of blocks, and with their
    /// transposes, which stand for the lower triangle. Only the first `size` of each
    /// node's n unknowns take part. The first two of them are processed as one SIMD pair.
    template <int n, int size>
    [[gnu::always_inline]] inline void multiply_row(const double *__restrict leading,
                                                    const double *__restrict trailing,
                                                    const unsigned int *column,
                                                    const unsigned int *end,
                                                    const double *__restrict x,
                                                    double *__restrict y)
    {
      constexpr int m = n - 1;
      const auto start_of = [&](const int i) {
        return i < m ? leading + i * m : trailing + m;
      };
      const auto entry = [&](const int i, const int j) {
        return i < m && j == m ? trailing[i] : start_of(i)[j];
      };
      const std::size_t row = std::size_t(*column) * n;
      std::array<Pair, size> pair_sums{};
      std::array<double, size> sums{};
      // The entries of x at the row's node, which the transposed blocks multiply. They
      // are left zero for the first block, since that is on the diagonal and must count
      // only once.
      std::array<double, size> own{};
      for (; column != end; ++column, leading += m * m, trailing += 2 * m + 1) {
        const std::size_t other = std::size_t(*column) * n;
        __builtin_prefetch(leading + 256);
        Pair mirrored = pair_at(y + other);
#pragma GCC unroll 4
        for (int i = 0; i < size; ++i) {
          pair_sums[i] += pair_at(start_of(i)) * pair_at(x + other);
          mirrored += pair_at(start_of(i)) * own[i];
        }
        std::memcpy(y + other, &mirrored, sizeof mirrored);
#pragma GCC unroll 2
        for (int j = 2; j < size; ++j) {
          double rest = y[other + j];
#pragma GCC unroll 4
          for (int i = 0; i < size; ++i) {
            sums[i] += entry(i, j) * x[other + j];
            rest += entry(i, j) * own[i];
          }
          y[other + j] = rest;
        }
        std::copy_n(x + row, size, own.begin());
      }
      for (int i = 0; i < size; ++i)
        y[row + i] += pair_sums[i][0] + pair_sums[i][1] + sums[i];
    }
  } // namespace

  BlockMatrix::BlockMatrix(const std::shared_ptr<const Partitioner> &owned,
                           const std::shared_ptr<const Partitioner> &ghosted,
                           const unsigned int block_size,
                           const Neighbours &neighbours)
      : Hessian(owned, ghosted, block_size)
  {
    for (unsigned int node = 0; node < neighbours.size(); ++node) {
      Assert(
          std::is_sorted(neighbours[node].begin(), neighbours[node].end()) &&
              (neighbours[node].empty() || (neighbours[node].front() > node &&
                                            neighbours[node].back() < neighbours.size())),
          dealii::ExcMessage(
              "Neighbours must be higher local nodes, in ascending order."));
      columns.push_back(node);
      columns.insert(columns.end(), neighbours[node].begin(), neighbours[node].end());
      starts.push_back(columns.size());
    }
    columns.shrink_to_fit();
    leading.resize(columns.size() * (block_size - 1) * (block_size - 1));
    trailing.resize(columns.size() * (2 * block_size - 1));
  }

  unsigned int BlockMatrix::slot_of(const unsigned int low_node,
                                    const unsigned int high_node) const
  {
    AssertIndexRange(low_node, n_nodes());
    const unsigned int slot =
        std::lower_bound(columns.begin() + starts[low_node],
                         columns.begin() + starts[low_node + 1], high_node) -
        columns.begin();
    Assert(slot < starts[low_node + 1] && columns[slot] == high_node,
           dealii::ExcMessage("The pattern does not couple these nodes."));
    return slot;
  }

  void BlockMatrix::begin_assembly()
  {
    std::fill(leading.begin(), leading.end(), 0.);
    std::fill(trailing.begin(), trailing.end(), 0.);
  }

  void BlockMatrix::add_to_diagonal_block(const unsigned int node, const double *block)
  {
    AssertIndexRange(node, n_nodes());
    for (unsigned int i = 0; i < block_size; ++i)
      for (unsigned int j = 0; j < block_size; ++j)
        (block_size == 3 ? entry<3>(starts[node], i, j) : entry<4>(starts[node], i, j)) +=
            *block++;
  }

  void BlockMatrix::end_assembly()
  {
    for (unsigned int node = 0; node < n_nodes(); ++node)
      for (unsigned int c = 0; c < block_size; ++c)
        image.local_element(node * block_size + c) =
            std::as_const(*this).entry(starts[node], c, c);
    image.compress(dealii::VectorOperation::add);
    std::copy(image.begin(), image.end(), diagonal_entries.begin());
  }

  template <int n>
  KINKBAND_VECTORISED void
  BlockMatrix::multiply(double *result, const double *x, const Mask &idle) const
  {
    constexpr int m = n - 1;
    std::fill_n(result, n * n_nodes(), 0.);
    for (unsigned int node = 0; node < n_nodes(); ++node) {
      const std::size_t first = starts[node];
      const unsigned int *end = columns.data() + starts[node + 1];
      const double *start = &leading[first * m * m];
      if (idle.empty() || idle[node] == 0)
        multiply_row<n, n>(start, &trailing[first * (2 * m + 1)], &columns[first], end, x,
                           result);
      else if (idle[node] == 1)
        multiply_row<n, m>(start, trailing.data(), &columns[first], end, x, result);
    }
  }

  Mask BlockMatrix::idle_parts(const Mask &fixed) const
  {
    Assert(fixed.size() >= n_nodes() * block_size,
           dealii::ExcMessage("The flags must include those of the ghosts."));
    Mask idle(n_nodes());
    const unsigned char *is_last_fixed = fixed.data() + block_size - 1;
    for (unsigned int node = 0; node < n_nodes(); ++node)
      idle[node] =
          std::count(&fixed[node * block_size], is_last_fixed + node * block_size + 1,
                     0) == 0
              ? 2
              : std::all_of(&columns[starts[node]], columns.data() + starts[node + 1],
                            [&](const unsigned int other) {
                              return is_last_fixed[other * block_size] != 0;
                            });
    return idle;
  }

  void BlockMatrix::vmult(Vector &result, const Vector &x, const Mask &idle) const
  {
    AssertDimension(x.locally_owned_size(), diagonal_entries.locally_owned_size());
    AssertDimension(result.locally_owned_size(), x.locally_owned_size());
    Assert(&result != &x, dealii::ExcMessage("The product cannot work in place."));
    Assert(idle.empty() || idle.size() == n_nodes(),
           dealii::ExcMessage("The idle parts are not those of this matrix."));
    const auto product =
        block_size == 3 ? &BlockMatrix::multiply<3> : &BlockMatrix::multiply<4>;
    if (partitioner().n_mpi_processes() == 1)
      return (this->*product)(result.begin(), x.begin(), idle);
    std::copy(x.begin(), x.end(), source.begin());
    source.update_ghost_values();
    (this->*product)(image.begin(), source.begin(), idle);
    image.compress(dealii::VectorOperation::add);
    std::copy(image.begin(), image.end(), result.begin());
  }

  Mask BlockMatrix::shared_nodes() const
  {
    // Each rank marks the ghost nodes that it couples. The marks are summed on the
    // owners, which then pass them on to all ghosts.
    std::fill_n(image.begin(), n_nodes() * block_size, 0.);
    for (unsigned int node = 0; node < n_nodes(); ++node)
      for (unsigned int slot = starts[node] + 1; slot < starts[node + 1]; ++slot)
        for (const unsigned int end : {node, columns[slot]})
          image.local_element(end * block_size) = end < n_owned_nodes() ? 0 : 1;
    image.compress(dealii::VectorOperation::add);
    Mask flags(image.locally_owned_size());
    std::transform(image.begin(), image.end(), flags.begin(),
                   [](const double count) { return count > 0; });
    flags = with_ghosts(std::move(flags));
    for (unsigned int node = 0; node < n_nodes(); ++node)
      flags[node] = flags[node * block_size];
    flags.resize(n_nodes());
    return flags;
  }
} // namespace kinkband
