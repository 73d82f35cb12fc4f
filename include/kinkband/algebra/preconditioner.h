#pragma once

#include <kinkband/algebra/hessian_operator.h>
#include <kinkband/algebra/setting.h>

namespace kinkband
{
  /// An approximate inverse, which serves for many Hessians of one sparsity pattern.
  class Preconditioner
  {
  public:
    virtual ~Preconditioner() = default;

    /// Another of the same kind, for the same pattern.
    virtual std::unique_ptr<Preconditioner> sibling() const = 0;

    /// False if the operator plus the diagonal `shift` is not positive definite.
    virtual bool update(const HessianOperator &matrix, const Vector &shift) = 0;

    /// Whether update() can tell.
    virtual bool notices_indefiniteness() const { return true; }

    /// About the factor by which it may fall short of the inverse, for some vectors.
    virtual double shortfall() const { return 1; }

    /// Factors for the unknowns whose stiffness has changed much since the update.
    using Rescalings = std::vector<std::pair<unsigned int, double>>;

    /// Prepares for applications to this operator. It removes the rescalings that it sees
    /// to itself.
    virtual void adapt(const HessianOperator &, Rescalings &) {}

    virtual void apply(Vector &result, const Vector &x) = 0;

    /// The number of applications after which an update pays for itself. It comes from
    /// operation counts, as timings would make results depend on the machine's load.
    virtual double lifetime() const = 0;
  };

  /// A factorisation does about this many operations in the time that a substitution,
  /// which waits for memory, spends on one entry of the factor.
  constexpr double operations_per_substituted_entry = 20;

  /// Multigrid is that weak on the modes that are both soft and short.
  constexpr double multigrid_shortfall = 30;

  /// On many ranks, factors of a larger coarse problem would hold up the cycle, and their
  /// memory would not be shared evenly.
  constexpr double largest_coarse_size = 2e4;

  /// Sparse factors within each rank, and a dense Schur complement between them. Where
  /// that is too large, the result is make_distributed_cholesky().
  std::unique_ptr<Preconditioner> make_cholesky(const Hessian &hessian);
  /// MUMPS, on any number of ranks.
  std::unique_ptr<Preconditioner> make_distributed_cholesky(MPI_Comm communicator);

  /// Gives the motions of a few nodes that cost little energy.
  using NearNullSpace = std::function<std::vector<Vector>()>;
  /// Algebraic multigrid from Trilinos ML.
  std::unique_ptr<Preconditioner>
  make_smoothed_aggregation(NearNullSpace near_null_space);
} // namespace kinkband
