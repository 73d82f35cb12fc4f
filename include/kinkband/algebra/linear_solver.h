#pragma once

#include <kinkband/algebra/preconditioner.h>

#include <deal.II/base/exceptions.h>

#include <optional>

namespace kinkband
{
  /// Solves linear systems with a HessianOperator by preconditioned conjugate gradients,
  /// and reports a direction of negative curvature if it meets one.
  ///
  /// The preconditioner, Cholesky factors or multigrid, is kept from one system to the
  /// next, although the matrix changes. It is rebuilt when too many unknowns have been
  /// fixed or freed since, or when it has been applied so often that a new one is the
  /// cheaper way. If the matrix is indefinite, the preconditioner is built for A + s M
  /// with a shift s that makes it positive definite, where M is Scales::metric.
  ///
  /// The solves and precondition() are collective.
  class LinearSolver
  {
  public:
    /// A function that makes a preconditioner for Hessians with the sparsity pattern of
    /// its argument.
    using Method = std::function<std::unique_ptr<Preconditioner>(const Hessian &)>;

    struct Result
    {
      bool converged = false;
      Vector solution;

      /// Set if the iteration has stopped at a direction d with d·Ad ≤ 0, which proves
      /// that the matrix is not positive definite.
      std::optional<Vector> descent;

      /// The Rayleigh quotient d·Ad / d·Md of `descent`.
      double curvature = 0;
    };

    /// The solver refers to `scales`, and counts its work in `effort`.
    ///
    /// With `keeps_spare` it keeps two preconditioners. That saves rebuilding when two
    /// kinds of matrices alternate, such as those of Newton's method, with many fixed
    /// unknowns, and those of a stability test, with few.
    LinearSolver(const Scales &scales,
                 Method method,
                 Effort &effort,
                 bool keeps_spare = true);

    /// Solves A x = rhs in the free unknowns, starting from zero, until residual_norm()
    /// is at most the absolute `tolerance`.
    Result solve(const HessianOperator &matrix, Vector rhs, double tolerance);

    /// An unsymmetric matrix C, given as a function that adds C x to `result`.
    using Coupling = std::function<void(Vector &result, const Vector &x)>;

    struct CoupledResult
    {
      bool converged = false;
      Vector solution;

      /// Whether GMRES has found a negative real eigenvalue of the preconditioned matrix.
      /// Since the preconditioner is positive definite, this is taken to show that A + C
      /// is unstable.
      bool is_unstable = false;
    };

    /// Solves (A + C) x = rhs by GMRES, with the preconditioner of A. The tolerance is
    /// for residual_norm(), as above.
    CoupledResult solve(const HessianOperator &matrix,
                        const Coupling &coupling,
                        Vector rhs,
                        double tolerance,
                        unsigned int max_iterations);

    /// Applies the preconditioner for `matrix` once: result ≈ A⁻¹ x. It is positive
    /// definite even where A is not.
    void precondition(const HessianOperator &matrix, Vector &result, const Vector &x);

    /// Preconditioner::shortfall() of the preconditioner that was applied last. One must
    /// have been applied.
    double shortfall() const
    {
      Assert(slots[0].preconditioner != nullptr,
             dealii::ExcMessage("No preconditioner has been applied yet."));
      return slots[0].preconditioner->shortfall();
    }

    /// Makes the next solve rebuild its preconditioner, so that its result does not
    /// depend on the matrices seen so far.
    void forget();

    class Aside;

    const Scales &scales;
    Effort &effort;

  private:
    /// A preconditioner, with what is known of the matrix for which it was built.
    struct Slot
    {
      /// An Aside may hold this pointer too. renew() then makes a new preconditioner, and
      /// leaves this one unchanged.
      std::shared_ptr<Preconditioner> preconditioner;

      bool is_ready = false;       ///< If false, it must be rebuilt before it is applied.
      Mask fixed;                  ///< HessianOperator::fixed of that matrix.
      Vector diagonal;             ///< HessianOperator::diagonal() of that matrix.
      std::uint64_t built_for = 0; ///< The serial number of that matrix.
      double shift = 0;     ///< The shift that it needed, in units of Scales::modulus.
      unsigned int age = 0; ///< The applications that count towards its lifetime.

      /// The preconditioner P leaves out NodeStiffness::reliefs, and so overestimates the
      /// stiffness of one motion for each relief v. To make up for that, apply() adds a
      /// term m mᵀ to P. The soft motion m is P v, scaled to |m·Am| = 1. `reliefs` holds
      /// the vectors v for which the present motions were computed.
      std::vector<Vector> reliefs;
      std::vector<Vector> soft_motions;
    };

    /// Puts a preconditioner that suits the matrix into slots[0]. That is the stored one
    /// whose fixed unknowns match better, rebuilt if neither matches or if it is
    /// outdated.
    void select(const HessianOperator &matrix);

    /// Rebuilds the preconditioner in slots[0]. The shift starts from `least_shift`, and
    /// grows until the shifted matrix is positive definite.
    void renew(const HessianOperator &matrix, double least_shift = 0);

    /// Rebuilds the preconditioner with a larger shift, after it has proved indefinite.
    void raise_shift(const HessianOperator &matrix);

    /// Applies the preconditioner in slots[0], with its rescalings and soft motions.
    void apply(const HessianOperator &matrix, Vector &result, const Vector &x);

    /// Fits the preconditioner in slots[0] to another matrix without rebuilding it, by
    /// computing the rescalings and the soft motions.
    void adjust(const HessianOperator &matrix);

    /// Recomputes the soft motions of slots[0], unless the matrix has nearly the same
    /// reliefs as before. It has them while the same nodes touch the obstacles.
    void find_soft_motions(const HessianOperator &matrix);

    /// Whether the preconditioner in slots[0] was built for another matrix, and `uses`
    /// applications exceed its lifetime.
    bool is_outdated(const HessianOperator &matrix, double uses) const;

    Method method;
    bool keeps_spare;
    std::array<Slot, 2> slots;      ///< The preconditioner in use, and the spare one.
    std::uint64_t selected_for = 0; ///< The serial number of select()'s last matrix.

    Preconditioner::Rescalings rescalings; ///< For the preconditioner in slots[0].
  };

  /// A guard that saves the solver's preconditioners, and restores them when it is
  /// destroyed. A computation on the side, such as a state between two steps, then
  /// changes no digit of the main computation.
  ///
  /// The saved preconditioners take memory beside any new ones. So the guard does nothing
  /// for a solver that was made without `keeps_spare`.
  class LinearSolver::Aside
  {
  public:
    explicit Aside(LinearSolver &solver)
        : solver(solver)
    {
      if (solver.keeps_spare)
        slots = solver.slots;
    }
    Aside(const Aside &) = delete;
    ~Aside()
    {
      if (solver.keeps_spare) {
        solver.slots = std::move(slots);
        solver.selected_for = 0;
      }
    }

  private:
    LinearSolver &solver;
    std::array<Slot, 2> slots;
  };
} // namespace kinkband
