#pragma once

#include <kinkband/algebra/scales.h>
#include <kinkband/assembly/cellwise_hessian.h>

namespace kinkband
{
  /// The smoother of the two-level cycle, which damps the short-wave part of the error in
  /// A x = b.
  ///
  /// It is block Jacobi iteration with the diagonal blocks D of the nodes, accelerated by
  /// Chebyshev polynomials of the fourth kind (Lottes, Numer. Linear Algebra Appl. 30,
  /// 2023). Step k = 1, 2, ... is
  ///
  ///     z ← (2k − 3) / (2k + 1) z + (8k − 4) / ((2k + 1) ρ) D⁻¹ (b − A x),   x ← x + z,
  ///
  /// where ρ is an upper bound for the eigenvalues of D⁻¹ A. With blocks in place of
  /// single diagonal entries, it works equally well however the fibres lie to the
  /// coordinate axes. All arithmetic is in single precision.
  class ChebyshevSmoother
  {
  public:
    explicit ChebyshevSmoother(const CellwiseHessian &hessian);

    /// Estimates ρ by Lanczos' method. The estimate holds for any choice of fixed
    /// unknowns and any added stiffness. adapt() must be called afterwards. Collective.
    void estimate_spectrum(const Scales &scales);

    /// Makes `matrix` the operator A, and inverts its diagonal blocks.
    /// NodeStiffness::reliefs are ignored.
    void adapt(const HessianOperator &matrix);

    /// Sets the right-hand side b, and x = 0.
    void start(const Vector &rhs);

    /// Takes all steps of the polynomial. On return `solution` includes the last step but
    /// `defect` does not: call update_defect() if it is needed. Collective.
    void smooth();

    /// Adds A · step to `defect`. Collective.
    void update_defect();

    std::vector<float> solution; ///< The iterate x, in the owned unknowns.
    FloatVector step;            ///< The last change z of the iterate.
    FloatVector defect; ///< A x − b. Its entries in fixed unknowns are arbitrary.

  private:
    /// A symmetric matrix on the unknowns of one node. It is a full 3 × 3 matrix on the
    /// first three, and has only a diagonal entry for a fourth.
    struct Block
    {
      std::array<float, 4> diagonal;

      /// The entries (1, 2), (0, 2) and (0, 1), as in CellwiseHessian::couplings().
      std::array<float, 3> couplings;

      /// The product with the first n entries of x.
      template <unsigned int n>
      std::array<float, n> times(const float *x) const;
    };

    /// Sets step ← momentum · step − length · D⁻¹ defect, and adds the new step to
    /// `solution`. n is the block size.
    template <unsigned int n>
    void advance(float momentum, float length);

    const CellwiseHessian &hessian;
    Mask idle;                   ///< HessianOperator::idle of the operator.
    std::vector<Block> inverses; ///< D⁻¹ at each owned node, zero in fixed unknowns.

    /// The blocks that the operator adds to the Hessian, each with the index of its
    /// node's first unknown.
    std::vector<std::pair<unsigned int, Block>> additions;

    /// The bound ρ.
    double largest_eigenvalue = 0;
  };
} // namespace kinkband
