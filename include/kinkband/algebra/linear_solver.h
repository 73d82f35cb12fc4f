#pragma once

#include <kinkband/algebra/preconditioner.h>

#include <optional>

namespace kinkband
{
  /// Conjugate gradients, preconditioned by an earlier Hessian's Cholesky factors or
  /// by multigrid. It renews the preconditioner when that has become the cheaper way.
  class LinearSolver
  {
  public:
    /// Makes a preconditioner for Hessians like this one.
    using Method = std::function<std::unique_ptr<Preconditioner>(const Hessian &)>;

    struct Result
    {
      bool converged = false;
      Vector solution;
      /// A direction d with d·Ad ≤ 0, if one was met, and its d·Ad / d·Md.
      std::optional<Vector> descent;
      double curvature = 0;
    };

    /// A spare preconditioner serves where matrices with few and with many fixed unknowns
    /// take turns.
    LinearSolver(const Setting &setting,
                 Method method,
                 Effort &effort,
                 bool keeps_spare = true);

    /// Iterates until residual_norm() is at most `tolerance`.
    Result solve(const HessianOperator &matrix, Vector rhs, double tolerance);

    /// Adds the product of a further, unsymmetric matrix with x to `result`.
    using Coupling = std::function<void(Vector &result, const Vector &x)>;

    struct CoupledResult
    {
      bool converged = false;
      Vector solution;

      /// Whether a negative real eigenvalue has shown, which no positive definite
      /// preconditioner gives to a stable matrix.
      bool is_unstable = false;
    };

    /// Solves with the sum of the two, by GMRES.
    CoupledResult solve(const HessianOperator &matrix,
                        const Coupling &coupling,
                        Vector rhs,
                        double tolerance,
                        unsigned int max_iterations);

    /// One application of a positive definite approximation to the inverse.
    void precondition(const HessianOperator &matrix, Vector &result, const Vector &x);

    /// That of the preconditioner which was applied last.
    double shortfall() const { return slots[0].preconditioner->shortfall(); }

    /// Makes what follows independent of the matrices seen so far.
    void forget();

    class Aside;

    const Setting &setting;
    Effort &effort;

  private:
    struct Slot
    {
      std::shared_ptr<Preconditioner> preconditioner; ///< Shared with an Aside.
      bool is_ready = false;
      Mask fixed;
      Vector diagonal;
      std::uint64_t built_for = 0;
      double shift = 0;
      unsigned int age = 0; ///< In applications.

      /// The preconditioner leaves out NodeStiffness::reliefs. For each of these it gains
      /// a term m mᵀ, where m is how the unknowns give way, normalised by its energy.
      std::vector<Vector> reliefs;
      std::vector<Vector> soft_motions;
    };

    /// Puts a preconditioner that suits the matrix into the first slot.
    void select(const HessianOperator &matrix);
    void renew(const HessianOperator &matrix, double least_shift = 0);
    void raise_shift(const HessianOperator &matrix);
    void apply(const HessianOperator &matrix, Vector &result, const Vector &x);
    void adjust(const HessianOperator &matrix);

    /// Renews the first slot's soft motions, unless the same nodes touch the walls.
    void find_soft_motions(const HessianOperator &matrix);
    bool is_outdated(const HessianOperator &matrix, double uses) const;

    Method method;
    bool keeps_spare;
    std::array<Slot, 2> slots;
    std::uint64_t selected_for = 0;

    Preconditioner::Rescalings rescalings; ///< For the first slot.
  };

  /// While it lives, the solver's work leaves no trace in what it does afterwards. So a
  /// computation on the side changes no digit of the main one. That takes the memory of a
  /// spare preconditioner, so that a solver without those does leave a trace.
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
