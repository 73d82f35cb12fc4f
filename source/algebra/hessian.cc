#include <kinkband/algebra/hessian.h>

namespace kinkband
{
  Hessian::Hessian(const std::shared_ptr<const Partitioner> &owned,
                   const std::shared_ptr<const Partitioner> &ghosted,
                   const unsigned int block_size)
      : block_size(block_size)
      , diagonal_entries(owned)
      , source(ghosted)
      , image(ghosted)
  {
    AssertThrow(block_size == 3 || block_size == 4, dealii::ExcNotImplemented());
  }

  Mask Hessian::with_ghosts(Mask flags) const
  {
    AssertDimension(flags.size(), diagonal_entries.locally_owned_size());
    if (partitioner().n_mpi_processes() > 1) {
      std::copy(flags.begin(), flags.end(), source.begin());
      source.update_ghost_values();
      flags.insert(flags.end(), source.end(),
                   source.end() + partitioner().n_ghost_indices());
    }
    return flags;
  }
} // namespace kinkband
