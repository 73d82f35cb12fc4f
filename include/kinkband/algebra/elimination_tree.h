#pragma once

#include <kinkband/algebra/block_matrix.h>

namespace kinkband
{
  /// The order in which one rank eliminates its nodes, as CHOLMOD finds it. It holds for
  /// any choice of fixed unknowns.
  struct EliminationTree
  {
    /// The shared nodes are not eliminated, and make up the last front.
    EliminationTree(const BlockMatrix &pattern, const Mask &shared);

    /// A block of the matrix, whose column node is eliminated before its row node.
    struct Block
    {
      unsigned int slot;
      unsigned int row;
      unsigned int column;
    };

    /// A dense matrix whose first `width` nodes are eliminated together.
    struct Front
    {
      std::vector<unsigned int> nodes; ///< In the order of their elimination.
      unsigned int width;
      std::size_t parent;
      std::vector<Block> blocks{};
    };

    std::vector<Front> fronts; ///< Children come before their parents.

    /// What a factorisation takes with one unknown for each node.
    double n_operations = 0;
  };
} // namespace kinkband
