#pragma once

#include <deal.II/base/mpi.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <vector>

namespace kinkband
{
  /// A distributed vector of unknowns. Each rank holds its locally owned entries, node by
  /// node, and no ghost entries.
  using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

  /// A list of flags, as a rule 0 or 1 for each locally owned unknown.
  using Mask = std::vector<unsigned char>;

  /// A zero vector with the size and the parallel layout of `model`.
  inline Vector zero_like(const Vector &model)
  {
    Vector zero;
    zero.reinit(model);
    return zero;
  }

  // The next four functions repeat operations of deal.II's vector. Linux distributions
  // compile those for the oldest processors, whereas these also use AVX2.

  /// Returns x + factor · direction.
  Vector plus_multiple(const Vector &x, double factor, const Vector &direction);

  /// Adds factor · x to `sum`.
  void add_multiple(Vector &sum, double factor, const Vector &x);

  /// The scalar product over this rank's entries only. It does not communicate.
  double local_product(const Vector &a, const Vector &b);

  /// The scalar product a·b. Collective.
  inline double product(const Vector &a, const Vector &b)
  {
    return dealii::Utilities::MPI::sum(local_product(a, b), a.get_mpi_communicator());
  }

  /// Sets to zero the entries that `mask` flags.
  void clear_entries(Vector &vector, const Mask &mask);

  /// The sum of term(i) over all ranks, where i runs through the local indices of the
  /// entries that a rank owns in `layout`. Collective.
  template <typename Term>
  double sum_over(const Vector &layout, const Term &term)
  {
    double sum = 0;
    const unsigned int n = layout.locally_owned_size();
    for (unsigned int i = 0; i < n; ++i)
      sum += term(i);
    return dealii::Utilities::MPI::sum(sum, layout.get_mpi_communicator());
  }

  /// The largest term(i), with i as in sum_over(), or zero if no term is positive.
  /// Collective.
  template <typename Term>
  double max_over(const Vector &layout, const Term &term)
  {
    double largest = 0;
    const unsigned int n = layout.locally_owned_size();
    for (unsigned int i = 0; i < n; ++i)
      largest = std::max<double>(largest, term(i));
    return dealii::Utilities::MPI::max(largest, layout.get_mpi_communicator());
  }

} // namespace kinkband
