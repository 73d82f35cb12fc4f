#pragma once

#include <kinkband/algebra/linear_solver.h>
#include <kinkband/base/collective.h>

#include <random>

namespace kinkband
{
  /// A row of nodes, each coupled to the next, shared out among the ranks. Every rank
  /// also holds the whole matrix, densely, to compute expected values from.
  class Chain
  {
  public:
    using Numbers = std::vector<double>;
    using Partitioner = BlockMatrix::Partitioner;

    Chain(const unsigned int n_nodes, const unsigned int block)
        : size(n_nodes * block)
        , dense(size, Numbers(size))
        , block(block)
    {
      const unsigned int rank = this_rank(MPI_COMM_WORLD);
      first_node = n_nodes * rank / n_ranks(MPI_COMM_WORLD);
      const unsigned int end = n_nodes * (rank + 1) / n_ranks(MPI_COMM_WORLD);
      dealii::IndexSet own(size);
      dealii::IndexSet ghosts(size);
      own.add_range(first_node * block, end * block);
      if (end < n_nodes)
        ghosts.add_range(end * block, (end + 1) * block);
      owned = std::make_shared<Partitioner>(own, MPI_COMM_WORLD);

      neighbours.resize(std::min(end + 1, n_nodes) - first_node);
      for (unsigned int node = 0; node + 1 < neighbours.size(); ++node)
        neighbours[node] = {node + 1};
      matrix.emplace(owned, std::make_shared<Partitioner>(own, ghosts, MPI_COMM_WORLD),
                     block, neighbours);

      scales.metric = scales.units = scales.orientation = vector(Numbers(size, 1));
      scales.modulus = scales.energy = 1;
      scales.noise = [this](const unsigned int seed) {
        return vector(noise(seed + 1000));
      };
    }

    Chain(const Chain &) = delete;

    Numbers noise(const unsigned int seed) const
    {
      std::mt19937 random(seed);
      Numbers values(size);
      for (double &value : values)
        value = std::uniform_real_distribution(-1., 1.)(random);
      return values;
    }

    /// Each unknown alone has the second differences, whose eigenvalues are
    /// shift + 2 − 2 cos(kπ / (nodes + 1)).
    void set_second_differences(const double shift)
    {
      for (unsigned int i = 0; i < size; ++i) {
        dense[i][i] = 2 + shift;
        if (i >= block)
          dense[i][i - block] = dense[i - block][i] = -1;
      }
      assemble();
    }

    /// Symmetric, and positive definite by the dominance of its diagonal.
    void set_random(const unsigned int seed)
    {
      dense.assign(size, Numbers(size));
      for (unsigned int i = 0; i < size; ++i) {
        const Numbers row = noise(seed * size + i);
        dense[i][i] += 0.1;
        for (unsigned int j = (std::max(i / block, 1U) - 1) * block; j < i; ++j) {
          dense[i][j] = dense[j][i] = row[j];
          dense[i][i] += std::abs(row[j]);
          dense[j][j] += std::abs(row[j]);
        }
      }
      assemble();
    }

    /// The block of a node at a rank's end is added in halves, by the two ranks.
    void assemble()
    {
      matrix->begin_assembly();
      const unsigned int n_owned = owned->locally_owned_size() / block;
      for (unsigned int a = 0; a < neighbours.size(); ++a)
        for (unsigned int b = a; b <= a + neighbours[a].size(); ++b) {
          const bool is_shared = a == b && (a == n_owned || (a == 0 && first_node > 0));
          const unsigned int slot = matrix->slot_of(a, b);
          for (unsigned int i = 0; i < block; ++i)
            for (unsigned int j = 0; j < block; ++j)
              (block == 3 ? matrix->entry<3>(slot, i, j)
                          : matrix->entry<4>(slot, i, j)) +=
                  (is_shared ? 0.5 : 1) *
                  dense[(first_node + a) * block + i][(first_node + b) * block + j];
        }
      matrix->end_assembly();
    }

    Numbers times(const Numbers &x) const
    {
      Numbers product(size);
      for (unsigned int i = 0; i < size; ++i)
        product[i] = std::inner_product(x.begin(), x.end(), dense[i].begin(), 0.);
      return product;
    }

    Vector vector(const Numbers &values) const
    {
      Vector x(owned);
      std::copy_n(&values[first_node * block], x.locally_owned_size(), x.begin());
      return x;
    }

    Vector zero() const { return Vector(owned); }

    /// Flags every unknown whose number is a multiple of `period`, or none.
    Mask mask(const unsigned int period = 0) const
    {
      Mask flags(owned->locally_owned_size());
      for (unsigned int i = 0; i < flags.size() && period > 0; ++i)
        flags[i] = (first_node * block + i) % period == 0 ? 1 : 0;
      return flags;
    }

    double distance(const Vector &x, const Numbers &expected) const
    {
      return plus_multiple(x, -1, vector(expected)).linfty_norm();
    }

    const unsigned int size;
    std::vector<Numbers> dense;
    std::optional<BlockMatrix> matrix;
    Scales scales;
    Effort effort;

  private:
    const unsigned int block;
    unsigned int first_node = 0;
    std::shared_ptr<const Partitioner> owned;
    BlockMatrix::Neighbours neighbours;
  };
} // namespace kinkband
