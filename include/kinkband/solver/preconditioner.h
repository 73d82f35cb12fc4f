#pragma once

#include <kinkband/solver/hessian_operator.h>
#include <kinkband/solver/setting.h>

namespace kinkband
{
  /// An approximate inverse, which serves for many Hessians of one sparsity pattern.
  class Preconditioner
  {
  public:
    virtual ~Preconditioner() = default;

    /// False if the operator plus the diagonal `shift` is not positive definite.
    virtual bool update(const HessianOperator &matrix, const Vector &shift) = 0;

    virtual void apply(Vector &result, const Vector &x) = 0;

    /// The number of applications after which an update pays for itself. It comes from
    /// operation counts, as timings would make results depend on the machine's load.
    virtual double lifetime() const = 0;
  };

  /// CHOLMOD, on one rank.
  std::unique_ptr<Preconditioner> make_cholesky();
  /// MUMPS, on any number of ranks.
  std::unique_ptr<Preconditioner> make_distributed_cholesky(MPI_Comm communicator);
  /// Smoothed aggregation from Trilinos ML. Its update() cannot see indefiniteness.
  std::unique_ptr<Preconditioner> make_multigrid(const Setting &setting);
} // namespace kinkband
