#pragma once

#include <kinkband/base/vector.h>

namespace dealii::TrilinosWrappers
{
  class SparseMatrix;
}

class Epetra_CrsMatrix;
class Epetra_Vector;

namespace kinkband
{
  /// A symmetric Trilinos matrix of dense blocks, one for each pair of coupled nodes.
  /// Assembly looks up where a block lies once, and then writes there directly.
  class BlockMatrix
  {
  public:
    using Partitioner = dealii::Utilities::MPI::Partitioner;
    /// For each local node, those that this rank couples it to: ascending, and with the
    /// node itself.
    using Neighbours = std::vector<std::vector<unsigned int>>;

    /// The first entry of a block, and the length of its rows.
    struct Slot
    {
      unsigned int offset;
      unsigned int row_length;
    };

    /// Local nodes are the owned ones and then the ghosts of `unknowns`, each with
    /// `block_size` unknowns in a row. That size is 3 or 4.
    BlockMatrix(const Partitioner &unknowns,
                unsigned int block_size,
                const Neighbours &neighbours);
    ~BlockMatrix();

    Slot slot_of(unsigned int row_node, unsigned int column_node) const;

    /// What the offsets in this node's slots count from.
    double *entries_of(const unsigned int row_node)
    {
      return row_node < n_owned_nodes ? owned_values : remote_values.data();
    }

    void begin_assembly();
    /// Sends the rows of ghost nodes to their owners.
    void end_assembly();

    void vmult(Vector &result, const Vector &x) const;
    const Vector &diagonal() const { return diagonal_entries; }
    const Epetra_CrsMatrix &epetra() const;

    const unsigned int block_size;

  private:
    using Index = dealii::types::global_dof_index;

    /// The rows of a ghost node.
    struct RemoteRows
    {
      std::vector<unsigned int> neighbours;
      std::vector<Index> columns;
      Index first_row;
      unsigned int offset;
    };

    void create_matrix(const Partitioner &unknowns, const Neighbours &neighbours);

    const unsigned int n_owned_nodes;
    std::unique_ptr<dealii::TrilinosWrappers::SparseMatrix> matrix;
    std::unique_ptr<Epetra_Vector> column_values; ///< Scratch for vmult().
    std::vector<int> first_column;                ///< Of each local node.
    double *owned_values = nullptr;
    std::vector<RemoteRows> remote_rows;
    std::vector<double> remote_values;
    std::vector<unsigned int> diagonal_offsets;
    Vector diagonal_entries;
  };
} // namespace kinkband
