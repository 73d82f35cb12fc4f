#include <kinkband/algebra/hessian_operator.h>
#include <kinkband/algebra/matrix_rows.h>
#include <kinkband/base/lanes.h>

#include <Epetra_Import.h>
#include <Epetra_Vector.h>

namespace kinkband
{
  namespace
  {
    std::uint64_t next_serial_number()
    {
      static std::uint64_t last = 0;
      return ++last;
    }
  } // namespace

  HessianOperator::HessianOperator(const BlockMatrix &hessian,
                                   Vector addition,
                                   Mask fixed)
      : hessian(hessian)
      , addition(std::move(addition))
      , fixed(std::move(fixed))
      , serial_number(next_serial_number())
  {
  }

  void HessianOperator::vmult(Vector &result, const Vector &x) const
  {
    hessian.vmult(result, x);
    double *entries = result.begin();
    for (unsigned int i = 0; i < fixed.size(); ++i)
      entries[i] =
          fixed[i] != 0 ? 0 : entries[i] + addition.local_element(i) * x.local_element(i);
  }

  void HessianOperator::copy_entries(const Vector &shift, double *entries) const
  {
    const Epetra_CrsMatrix &matrix = hessian.epetra();
    Epetra_Vector fixed_rows(matrix.DomainMap());
    std::copy(fixed.begin(), fixed.end(), fixed_rows.Values());
    Epetra_Vector fixed_columns(matrix.ColMap());
    if (matrix.Importer() != nullptr)
      fixed_columns.Import(fixed_rows, *matrix.Importer(), Insert);
    else
      std::copy(fixed.begin(), fixed.end(), fixed_columns.Values());

    const MatrixRows rows(matrix);
    const double *column_is_fixed = fixed_columns.Values();
    for (int row = 0; row < rows.size; ++row)
      for (int k = rows.begin(row); k < rows.end(row); ++k)
        if (const double value = rows.values[k]; rows.columns[k] != row)
          entries[k] =
              fixed[row] != 0 || column_is_fixed[rows.columns[k]] != 0 ? 0 : value;
        else if (fixed[row] != 0)
          entries[k] = value != 0 ? std::abs(value) : 1;
        else
          entries[k] = value + addition.local_element(row) + shift.local_element(row);
  }

  Vector positive_diagonal(const BlockMatrix &hessian, const Vector &metric)
  {
    Vector diagonal = hessian.diagonal();
    for (unsigned int i = 0; i < diagonal.locally_owned_size(); ++i) {
      double &entry = diagonal.local_element(i);
      entry = entry != 0 ? std::abs(entry) : metric.local_element(i);
    }
    return diagonal;
  }

  KINKBAND_VECTORISED double residual_norm(const Vector &residual, const Vector &diagonal)
  {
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
