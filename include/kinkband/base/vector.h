#pragma once

#include <deal.II/base/mpi.h>
#include <deal.II/lac/la_parallel_vector.h>

#include <vector>

namespace kinkband
{
  /// The locally owned unknowns, node by node, without ghost entries.
  using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

  /// One flag for each locally owned unknown.
  using Mask = std::vector<unsigned char>;

  inline Vector zero_like(const Vector &model)
  {
    Vector zero;
    zero.reinit(model);
    return zero;
  }

  // The distributions build deal.II's operations for the oldest processors.

  /// x + factor * direction.
  Vector moved(const Vector &x, double factor, const Vector &direction);
  void add_multiple(Vector &sum, double factor, const Vector &x);

  /// Over this rank's entries.
  double local_product(const Vector &a, const Vector &b);

  inline double product(const Vector &a, const Vector &b)
  {
    return dealii::Utilities::MPI::sum(local_product(a, b), a.get_mpi_communicator());
  }

  void clear_entries(Vector &vector, const Mask &mask);

  /// The sum of term(i) over the owned entries of all ranks.
  template <typename Term>
  double sum_over(const Vector &layout, const Term &term)
  {
    double sum = 0;
    const unsigned int n = layout.locally_owned_size();
    for (unsigned int i = 0; i < n; ++i)
      sum += term(i);
    return dealii::Utilities::MPI::sum(sum, layout.get_mpi_communicator());
  }

  /// The same for the largest of non-negative terms.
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
