#include <kinkband/algebra/blas.h>
#include <kinkband/algebra/partial_cholesky.h>
#include <kinkband/base/lanes.h>

#include <Epetra_BLAS.h>
#include <Epetra_LAPACK.h>

#include <algorithm>

namespace kinkband
{
  namespace
  {
    using Front = EliminationTree::Front;

    /// The local indices of a front's free unknowns. The first `width` of them are
    /// eliminated in that front.
    struct Unknowns
    {
      std::vector<int> list;
      int width = 0;
    };

    Unknowns unknowns_of(const Front &front, const HessianOperator &matrix)
    {
      const unsigned int n = matrix.hessian.block_size;
      Unknowns unknowns{std::vector<int>(front.nodes.size() * n)};
      int size = 0;
      for (std::size_t k = 0; k < front.nodes.size(); ++k) {
        for (unsigned int i = front.nodes[k] * n; i < (front.nodes[k] + 1) * n; ++i) {
          unknowns.list[size] = i;
          size += 1 - matrix.locally_fixed[i];
        }
        unknowns.width = k < front.width ? size : unknowns.width;
      }
      unknowns.list.resize(size);
      return unknowns;
    }

    /// Allocates a square matrix, stored by columns, and zeroes its lower triangle and a
    /// narrow band above. The rest is never touched, so that in a large matrix the system
    /// need not provide memory for it.
    std::unique_ptr<double[]> zero_triangle(const std::size_t size)
    {
      // add_blocks() writes whole diagonal blocks, which reach this far above the
      // diagonal.
      constexpr std::size_t band = 3;
      std::unique_ptr<double[]> dense(new double[size * size]);
      for (std::size_t j = 0; j < size; ++j)
        std::fill(&dense[j * size + j - std::min(j, band)], &dense[j * size] + size, 0.);
      return dense;
    }

    /// Adds the front's blocks of `matrix`, and the diagonal blocks in `added`, to the
    /// dense matrix. `place` gives the row of each local unknown of the front, and −1 for
    /// a fixed one. n is the block size.
    template <int n>
    void add_blocks(const Front &front,
                    const BlockMatrix &matrix,
                    const std::vector<double> &added,
                    const int *place,
                    double *dense,
                    const std::size_t size)
    {
      const auto add = [&](const unsigned int row, const unsigned int column,
                           const auto &entry) {
        std::array<int, n> rows{};
        std::copy_n(place + row * n, n, rows.begin());
#pragma GCC unroll 4
        for (int j = 0; j < n; ++j)
          if (const int at = place[column * n + j]; at >= 0) {
#pragma GCC unroll 4
            for (int i = 0; i < n; ++i)
              if (rows[i] >= 0)
                dense[at * size + rows[i]] += entry(i, j);
          }
      };
      for (const EliminationTree::Block &block : front.blocks) {
        if (block.row < block.column)
          add(block.row, block.column,
              [&](int i, int j) { return matrix.entry<n>(block.slot, i, j); });
        else
          add(block.row, block.column,
              [&](int i, int j) { return matrix.entry<n>(block.slot, j, i); });
        if (block.row == block.column && block.row * n * n < added.size())
          add(block.row, block.row,
              [&](int i, int j) { return added[(block.row * n + i) * n + j]; });
      }
    }

    /// Eliminates the first `width` unknowns of a dense matrix in place. The first
    /// `width` columns then hold the Cholesky factor, and the trailing square holds the
    /// Schur complement. Returns false if a pivot is not positive.
    bool eliminate(double *dense, const int size, const int width)
    {
      int failure = 0;
      Epetra_LAPACK().POTRF('L', width, dense, size, &failure);
      if (const int rest = size - width; failure == 0 && rest > 0) {
        double *below = dense + width;
        const double one = 1;
        dtrsm_("R", "L", "T", "N", &rest, &width, &one, dense, &size, below, &size);
        Epetra_BLAS().SYRK('L', 'N', rest, width, -1., below, size, 1.,
                           below + std::size_t(width) * size, size);
      }
      return failure == 0;
    }

    /// Adds the Schur complement in a front's matrix `dense` to its parent's matrix
    /// `sum`. This is the "extend-add" operation of the multifrontal method.
    KINKBAND_VECTORISED void add_to_parent(const Unknowns &own,
                                           const double *dense,
                                           const Unknowns &parent,
                                           double *sum)
    {
      const std::size_t size = own.list.size();
      // `targets` has each row's index in the parent. Rows that are consecutive in the
      // parent too form a run, which one vectorised loop adds. `ends` has the end of each
      // run.
      std::vector<int> targets(size);
      std::vector<std::size_t> ends;
      int target = 0;
      for (std::size_t i = own.width; i < size; targets[i++] = target++) {
        if (i > std::size_t(own.width) && parent.list[target] != own.list[i])
          ends.push_back(i);
        while (parent.list[target] != own.list[i])
          ++target;
      }
      ends.push_back(size);

      for (std::size_t j = own.width, first_run = 0; j < size; ++j) {
        first_run += j == ends[first_run] ? 1 : 0;
        for (std::size_t run = first_run, begin = j; run < ends.size();
             begin = ends[run++]) {
          double *to = sum + targets[j] * parent.list.size() + targets[begin];
          const double *from = dense + j * size + begin;
          const std::size_t length = ends[run] - begin;
#pragma omp simd
          for (std::size_t i = 0; i < length; ++i)
            to[i] += from[i];
        }
      }
    }
  } // namespace

  std::optional<SchurComplement> factorise_interior(const EliminationTree &tree,
                                                    const HessianOperator &matrix,
                                                    const Vector &shift,
                                                    TriangularFactor &factor)
  {
    SchurComplement complement;
    std::vector<Unknowns> unknowns;
    unknowns.reserve(tree.fronts.size());
    for (const Front &front : tree.fronts) {
      const Unknowns &own = unknowns.emplace_back(unknowns_of(front, matrix));
      const double height = own.list.size() - own.width / 2.;
      complement.n_factor_entries +=
          TriangularFactor::n_entries(own.list.size(), own.width);
      complement.n_operations += own.width * height * height;
    }
    factor.clear(complement.n_factor_entries);

    const BlockMatrix &blocks = matrix.hessian.assembled();
    const std::vector<double> added = matrix.added_blocks(shift);
    const auto add = matrix.hessian.block_size == 3 ? add_blocks<3> : add_blocks<4>;
    std::vector<int> place(matrix.locally_fixed.size(), -1);
    // The matrix of a front is allocated when its first child has been eliminated, and
    // freed after its own elimination.
    std::vector<std::unique_ptr<double[]>> pending(unknowns.size());
    for (std::size_t s = 0;; ++s) {
      const auto &[list, width] = unknowns[s];
      const std::size_t size = list.size();
      const auto dense = pending[s] ? std::move(pending[s]) : zero_triangle(size);
      for (std::size_t i = 0; i < size; ++i)
        place[list[i]] = i;
      add(tree.fronts[s], blocks, added, place.data(), dense.get(), size);

      // The last front holds the shared nodes, and is not eliminated.
      if (s + 1 == unknowns.size()) {
        complement.unknowns = list;
        complement.entries.reserve(size * (size + 1) / 2);
        for (std::size_t j = 0; j < size; ++j)
          complement.entries.insert(complement.entries.end(), &dense[j * size + j],
                                    &dense[j * size] + size);
        return complement;
      }
      for (const EliminationTree::Block &block : tree.fronts[s + 1].blocks)
        blocks.prefetch(block.slot);
      if (width > 0) {
        if (!eliminate(dense.get(), size, width))
          return std::nullopt;
        factor.add_supernode(list, width, dense.get(), place.size());
      }
      const std::size_t parent = tree.fronts[s].parent;
      if (!pending[parent])
        pending[parent] = zero_triangle(unknowns[parent].list.size());
      add_to_parent(unknowns[s], dense.get(), unknowns[parent], pending[parent].get());
    }
  }
} // namespace kinkband
