#pragma once

#include <Epetra_CrsMatrix.h>

#include <stdexcept>

namespace kinkband
{
  /// This rank's rows of a filled Epetra matrix, in compressed form. Columns are local:
  /// the owned ones come first, in the order of the rows.
  struct MatrixRows
  {
    explicit MatrixRows(const Epetra_CrsMatrix &matrix)
        : size(matrix.NumMyRows())
    {
      if (matrix.ExtractCrsDataPointers(starts, columns, values) != 0)
        throw std::logic_error("the matrix is not stored in one piece");
    }

    /// A row's entries are those of `columns` and `values` from begin() up to end().
    int begin(const int row) const { return starts[row]; }
    int end(const int row) const { return starts[row + 1]; }

    int size;
    int *starts = nullptr;
    int *columns = nullptr;
    double *values = nullptr;
  };
} // namespace kinkband
