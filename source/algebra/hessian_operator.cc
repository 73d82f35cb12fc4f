#include <kinkband/algebra/hessian_operator.h>
#include <kinkband/base/lanes.h>

namespace kinkband
{
  namespace
  {
    std::uint64_t next_serial_number()
    {
      static std::uint64_t last = 0;
      return ++last;
    }

    /// Adds diag(diagonal) x to `result`, and sets the fixed entries of `result` to zero.
    KINKBAND_VECTORISED void add_diagonal(double *result,
                                          const double *diagonal,
                                          const double *x,
                                          const Mask &fixed)
    {
      const unsigned char *is_fixed = fixed.data();
      const std::size_t n = fixed.size();
#pragma omp simd
      for (std::size_t i = 0; i < n; ++i) {
        const double sum = result[i] + diagonal[i] * x[i];
        result[i] = is_fixed[i] != 0 ? 0 : sum;
      }
    }
  } // namespace

  HessianOperator::HessianOperator(const Hessian &hessian,
                                   Vector addition,
                                   Mask fixed,
                                   NodeStiffness nodes)
      : hessian(hessian)
      , addition(std::move(addition))
      , fixed(std::move(fixed))
      , locally_fixed(hessian.with_ghosts(this->fixed))
      , nodes(std::move(nodes))
      , serial_number(next_serial_number())
      , idle(hessian.idle_parts(locally_fixed))
  {
    AssertDimension(this->addition.locally_owned_size(), this->fixed.size());
    Assert(this->fixed.empty() ||
               *std::max_element(this->fixed.begin(), this->fixed.end()) <= 1,
           dealii::ExcMessage("The flags of fixed unknowns must be 0 or 1."));
  }

  void HessianOperator::vmult(Vector &result, const Vector &x) const
  {
    hessian.vmult(result, x, idle);
    double *entries = result.begin();
    for (const auto &[first, block] : nodes.blocks)
      for (unsigned int i = 0; i < 3; ++i)
        for (unsigned int j = 0; j < 3; ++j)
          entries[first + i] += block[i][j] * x.local_element(first + j);
    for (const Vector &relief : nodes.reliefs)
      result.add(-(relief * x), relief);
    add_diagonal(entries, addition.begin(), x.begin(), fixed);
  }

  Vector HessianOperator::diagonal() const
  {
    Vector result = plus_multiple(hessian.diagonal(), 1, addition);
    for (const auto &[first, block] : nodes.blocks)
      for (unsigned int i = 0; i < 3; ++i)
        result.local_element(first + i) += block[i][i];
    for (double &entry : result)
      entry = std::abs(entry);
    return result;
  }

  std::vector<double> HessianOperator::added_blocks(const Vector &shift) const
  {
    AssertDimension(shift.locally_owned_size(), fixed.size());
    const unsigned int n = hessian.block_size;
    std::vector<double> added(fixed.size() * n);
    for (unsigned int first = 0; first < fixed.size(); first += n)
      for (unsigned int c = 0; c < n; ++c)
        added[(first + c) * n + c] =
            addition.local_element(first + c) + shift.local_element(first + c);
    for (const auto &[first, block] : nodes.blocks)
      for (unsigned int i = 0; i < 3; ++i)
        for (unsigned int j = 0; j < 3; ++j)
          added[(first + i) * n + j] += block[i][j];
    return added;
  }

  double HessianOperator::entry(const unsigned int node,
                                const unsigned int slot,
                                const unsigned int i,
                                const unsigned int j,
                                const std::vector<double> &added) const
  {
    AssertIndexRange(i, hessian.block_size);
    AssertIndexRange(j, hessian.block_size);
    const BlockMatrix &blocks = hessian.assembled();
    const unsigned int n = hessian.block_size;
    const unsigned int row = node * n + i;
    const bool is_own = slot == blocks.first_slot(node) && row < fixed.size();
    if (locally_fixed[row] == 0 && locally_fixed[blocks.column_of(slot) * n + j] == 0)
      return blocks.entry(slot, i, j) + (is_own ? added[row * n + j] : 0);
    if (!is_own || i != j)
      return 0;
    const double value = hessian.diagonal().local_element(row);
    return value != 0 ? std::abs(value) : 1;
  }

  KINKBAND_VECTORISED Vector positive_diagonal(const Hessian &hessian,
                                               const Vector &metric)
  {
    AssertDimension(metric.locally_owned_size(), hessian.diagonal().locally_owned_size());
    Vector diagonal = hessian.diagonal();
    std::transform(diagonal.begin(), diagonal.end(), metric.begin(), diagonal.begin(),
                   [](const double entry, const double other) {
                     return entry != 0 ? std::abs(entry) : other;
                   });
    return diagonal;
  }

  KINKBAND_VECTORISED double residual_norm(const Vector &residual, const Vector &diagonal)
  {
    AssertDimension(residual.locally_owned_size(), diagonal.locally_owned_size());
    const double *r = residual.begin();
    const double *d = diagonal.begin();
    const unsigned int n = residual.locally_owned_size();
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (unsigned int i = 0; i < n; ++i)
      sum += r[i] * r[i] / d[i];
    return std::sqrt(dealii::Utilities::MPI::sum(sum, residual.get_mpi_communicator()));
  }
} // namespace kinkband
