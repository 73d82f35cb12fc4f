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
                                   Mask fixed,
                                   NodeStiffness nodes)
      : hessian(hessian)
      , addition(std::move(addition))
      , fixed(std::move(fixed))
      , nodes(std::move(nodes))
      , serial_number(next_serial_number())
  {
  }

  void HessianOperator::vmult(Vector &result, const Vector &x) const
  {
    hessian.vmult(result, x);
    double *entries = result.begin();
    for (const auto &[first, block] : nodes.blocks)
      for (unsigned int i = 0; i < 3; ++i)
        for (unsigned int j = 0; j < 3; ++j)
          entries[first + i] += block[i][j] * x.local_element(first + j);
    for (const Vector &relief : nodes.reliefs)
      result.add(-(relief * x), relief);
    for (unsigned int i = 0; i < fixed.size(); ++i)
      entries[i] =
          fixed[i] != 0 ? 0 : entries[i] + addition.local_element(i) * x.local_element(i);
  }

  Vector HessianOperator::diagonal() const
  {
    Vector result = moved(hessian.diagonal(), 1, addition);
    for (const auto &[first, block] : nodes.blocks)
      for (unsigned int i = 0; i < 3; ++i)
        result.local_element(first + i) += block[i][i];
    for (double &entry : result)
      entry = std::abs(entry);
    return result;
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

    for (const auto &[first, block] : nodes.blocks) {
      const BlockMatrix::Slot slot =
          hessian.slot_of(first / hessian.block_size, first / hessian.block_size);
      for (unsigned int i = 0; i < 3; ++i)
        for (unsigned int j = 0; j < 3; ++j)
          if (fixed[first + i] == 0 && fixed[first + j] == 0)
            entries[slot.offset + i * slot.row_length + j] += block[i][j];
    }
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
