#pragma once

#include <kinkband/algebra/block_matrix.h>

namespace kinkband
{
  /// The symbolic phase of a multifrontal Cholesky factorisation: the order in which one
  /// rank eliminates its nodes, and the dense matrices (fronts) in which it does so.
  /// CHOLMOD finds both. They depend only on which nodes are coupled, so that one tree
  /// serves for any choice of fixed unknowns.
  struct EliminationTree
  {
    /// Analyses this rank's part of `pattern`. The nodes that `shared` flags (see
    /// BlockMatrix::shared_nodes()) are not eliminated. They make up the last front,
    /// whose width is zero.
    EliminationTree(const BlockMatrix &pattern, const Mask &shared);

    /// A block of the matrix: its slot in the BlockMatrix, and its two local nodes. The
    /// node `column` comes no later in the order of elimination than the node `row`.
    struct Block
    {
      unsigned int slot;
      unsigned int row;
      unsigned int column;
    };

    /// A dense matrix on some nodes, of which the first `width` are eliminated together.
    /// The Schur complement on the other nodes is then added to the parent front.
    struct Front
    {
      std::vector<unsigned int> nodes; ///< Local nodes, in the order of elimination.
      unsigned int width;
      std::size_t parent; ///< An index into `fronts`. The last front has no parent.
      std::vector<Block> blocks{}; ///< The blocks that are assembled into this front.
    };

    std::vector<Front> fronts; ///< Children come before their parents.

    /// The floating-point operations that a factorisation would take if each node had a
    /// single unknown. With b unknowns for each node it takes about b³ times as many.
    double n_operations = 0;
  };
} // namespace kinkband
