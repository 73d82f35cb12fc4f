// MUMPS in place of our own factorisation.
#include <kinkband/algebra/preconditioner.h>

namespace kinkband
{
  std::unique_ptr<Preconditioner> make_cholesky(const Hessian &hessian)
  {
    return make_distributed_cholesky(hessian.diagonal().get_mpi_communicator());
  }
} // namespace kinkband
