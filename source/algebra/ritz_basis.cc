#include <kinkband/algebra/ritz_basis.h>

#include <deal.II/lac/lapack_templates.h>

namespace kinkband
{
  namespace
  {
    /// Gram–Schmidt is repeated if it has shrunk a vector to less than this fraction of
    /// its norm, since the cancellation has cost digits of orthogonality.
    constexpr double cancellation = 1e-2;

    /// A vector that Gram–Schmidt shrinks to this fraction of its first norm counts as
    /// linearly dependent, since only round-off is left of it.
    constexpr double dependence = 1e-10;

  } // namespace

  RitzBasis::RitzBasis(const HessianOperator &matrix, const Vector &metric)
      : matrix(matrix)
      , metric(metric)
  {
  }

  std::vector<double> RitzBasis::products_with_basis(const Vector &vector) const
  {
    std::vector<double> products(basis.size());
    for (unsigned int j = 0; j < basis.size(); ++j)
      products[j] = local_product(basis[j], vector);
    dealii::Utilities::MPI::sum(products, metric.get_mpi_communicator(), products);
    return products;
  }

  bool RitzBasis::add(Vector vector)
  {
    clear_entries(vector, matrix.fixed);
    Vector weighted;
    const auto weigh = [&] {
      weighted = vector;
      weighted.scale(metric);
      return std::sqrt(weighted * vector);
    };

    const double first_norm = weigh();
    double norm = first_norm;
    for (double before = std::numeric_limits<double>::infinity();
         norm < cancellation * before && norm > dependence * first_norm;) {
      const auto products = products_with_basis(weighted);
      for (unsigned int j = 0; j < basis.size(); ++j)
        add_multiple(vector, -products[j], basis[j]);
      before = std::exchange(norm, weigh());
    }
    if (!(norm > dependence * first_norm))
      return false;

    vector /= norm;
    matrix.vmult(weighted, vector);
    basis.push_back(std::move(vector));
    projection.push_back(products_with_basis(weighted));
    images.push_back(std::move(weighted));
    return true;
  }

  const std::vector<double> &RitzBasis::solve()
  {
    const dealii::types::blas_int n = size();
    values.resize(n);
    coefficients.resize(size() * size());
    if (n == 0)
      return values;
    for (unsigned int row = 0; row < size(); ++row)
      std::copy(projection[row].begin(), projection[row].end(),
                &coefficients[row * size()]);

    const dealii::types::blas_int work_size = 64 * n;
    std::vector<double> work(work_size);
    dealii::types::blas_int error = 0;
    dealii::syev("V", "U", &n, coefficients.data(), &n, values.data(), work.data(),
                 &work_size, &error);
    AssertThrow(error == 0,
                dealii::ExcMessage("The Hessian has entries that are not finite."));
    return values;
  }

  Vector RitzBasis::combine(const std::vector<Vector> &vectors,
                            const unsigned int i) const
  {
    AssertIndexRange(i, values.size());
    Vector sum = zero_like(metric);
    for (unsigned int j = 0; j < values.size(); ++j)
      add_multiple(sum, coefficients[i * values.size() + j], vectors[j]);
    return sum;
  }

  Vector RitzBasis::ritz_residual(const unsigned int i) const
  {
    Vector weighted = ritz_vector(i);
    weighted.scale(metric);
    return plus_multiple(combine(images, i), -values[i], weighted);
  }

  void RitzBasis::shrink(const unsigned int size)
  {
    Assert(size <= values.size(),
           dealii::ExcMessage("There are not so many Ritz vectors."));
    for (std::vector<Vector> *vectors : {&basis, &images}) {
      std::vector<Vector> kept;
      kept.reserve(vectors->size());
      for (unsigned int i = 0; i < size; ++i)
        kept.push_back(combine(*vectors, i));
      vectors->swap(kept);
    }
    projection.resize(size);
    for (unsigned int i = 0; i < size; ++i) {
      projection[i].assign(i, 0);
      projection[i].push_back(values[i]);
    }
    solve();
  }
} // namespace kinkband
