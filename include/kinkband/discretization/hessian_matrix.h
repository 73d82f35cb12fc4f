#pragma once

#include <kinkband/discretization/space.h>

namespace dealii::TrilinosWrappers
{
  class SparseMatrix;
}

class Epetra_CrsMatrix;
class Epetra_Vector;

namespace kinkband
{
  /// The Trilinos matrix of second derivatives. It knows in advance where each block
  /// of each cell goes, so that assembly does not search rows.
  class HessianMatrix
  {
  public:
    explicit HessianMatrix(const Space &space);
    ~HessianMatrix();

    void begin_assembly();

    /// Adds a symmetric cell matrix, given as the blocks (a, b) with a ≤ b in the order
    /// (0,0), (0,1), (1,1), (0,2), ..., each by rows, with `stride` between entries.
    template <int n_components, int stride>
    void add_cell(unsigned int cell, const double *blocks);

    void end_assembly();

    void vmult(Vector &result, const Vector &x) const;
    const Vector &diagonal() const { return diagonal_entries; }
    const Epetra_CrsMatrix &epetra() const;

  private:
    /// The first entry of a block, and the length of its rows.
    struct Slot
    {
      unsigned int offset;
      unsigned int row_length;
    };

    /// A row of a ghost node, which is collected here and then sent to its owner.
    struct RemoteRow
    {
      dealii::types::global_dof_index row;
      std::vector<dealii::types::global_dof_index> columns;
    };

    using Neighbours = std::vector<std::vector<unsigned int>>;

    Neighbours find_neighbours() const;
    void create_matrix(const Neighbours &neighbours);
    void find_slots(const Neighbours &neighbours);
    std::vector<dealii::types::global_dof_index>
    global_columns(const std::vector<unsigned int> &nodes) const;

    const Space &space;
    std::unique_ptr<dealii::TrilinosWrappers::SparseMatrix> matrix;
    std::unique_ptr<Epetra_Vector> column_values; ///< Scratch for vmult().
    double *owned_values = nullptr;
    std::vector<RemoteRow> remote_rows;
    std::vector<double> remote_values;
    std::vector<std::size_t> first_slot; ///< For each cell.
    std::vector<Slot> slots;
    std::vector<unsigned char> is_plain; ///< All nodes of the cell are owned and free.
    std::vector<unsigned int> diagonal_offsets;
    Vector diagonal_entries;
  };
} // namespace kinkband
