#pragma once

#include <kinkband/algebra/hessian_operator.h>
#include <kinkband/algebra/scales.h>

namespace kinkband
{
  /// An approximate inverse of a HessianOperator. One object serves for many Hessians
  /// with the same sparsity pattern: update() rebuilds it, and LinearSolver decides when.
  /// update() and apply() are collective.
  class Preconditioner
  {
  public:
    virtual ~Preconditioner() = default;

    /// Makes another preconditioner of the same kind for the same pattern, which has yet
    /// to be updated. The two may share what depends only on the pattern.
    virtual std::unique_ptr<Preconditioner> sibling() const = 0;

    /// Rebuilds the preconditioner for matrix + diag(shift). Returns false if it finds
    /// that this sum is not positive definite, and must not be applied then.
    virtual bool update(const HessianOperator &matrix, const Vector &shift) = 0;

    /// Whether update() can detect an indefinite matrix. If it cannot, LinearSolver
    /// always adds a shift.
    virtual bool notices_indefiniteness() const { return true; }

    /// A rough bound on the factor by which r·Pr, with this preconditioner P, may
    /// underestimate r·A⁻¹r. The eigensolver multiplies its error estimates by it.
    virtual double shortfall() const { return 1; }

    /// Pairs of a local unknown and the factor sqrt(old / new), for the unknowns whose
    /// diagonal entry has changed greatly since the last update(). With the diagonal
    /// matrix S of these factors, LinearSolver applies S P S in place of P.
    using Rescalings = std::vector<std::pair<unsigned int, double>>;

    /// Prepares cheaply for applications to an operator that may differ from the one of
    /// the last update(). A preconditioner that deals with changed diagonal entries
    /// itself removes them from the rescalings.
    virtual void adapt(const HessianOperator &, Rescalings &) {}

    /// Computes result = P x ≈ A⁻¹ x.
    virtual void apply(Vector &result, const Vector &x) = 0;

    /// The number of applications after which an update pays for itself. It is derived
    /// from operation counts, because timings would make the results depend on the
    /// machine's load.
    virtual double lifetime() const = 0;
  };

  /// Converts the cost of a factorisation into applications of its factors, for
  /// lifetime(). Forward and backward substitution are limited by memory bandwidth: in
  /// the time that they spend on one entry of the factor, a factorisation does about this
  /// many operations.
  constexpr double operations_per_substituted_entry = 20;

  /// Preconditioner::shortfall() of the multigrid methods. They are weakest on modes that
  /// have both a low energy and a short wavelength.
  constexpr double multigrid_shortfall = 30;

  /// The most unknowns of a coarse problem that is solved directly, in algebraic
  /// multigrid and, on many ranks, in the two-level cycle. The factors of a larger one
  /// would hold up the cycle, and their memory would not be spread evenly over the ranks.
  constexpr double largest_coarse_size = 2e4;

  /// Makes a preconditioner from Cholesky factors. Each rank eliminates its interior with
  /// sparse factors in single precision, and every rank factorises the dense Schur
  /// complement on the interface between the ranks. If that interface is too large, this
  /// function returns make_distributed_cholesky(). Collective.
  std::unique_ptr<Preconditioner> make_cholesky(const Hessian &hessian);

  /// Makes a preconditioner from the Cholesky factors of MUMPS, on any number of ranks.
  std::unique_ptr<Preconditioner> make_distributed_cholesky(MPI_Comm communicator);

  /// A function that returns the near null space for algebraic multigrid: the fields that
  /// cost little energy on a small patch of nodes, such as the rigid-body motions.
  using NearNullSpace = std::function<std::vector<Vector>()>;

  /// Makes a preconditioner from the smoothed-aggregation multigrid of Trilinos ML.
  std::unique_ptr<Preconditioner>
  make_smoothed_aggregation(NearNullSpace near_null_space);
} // namespace kinkband
