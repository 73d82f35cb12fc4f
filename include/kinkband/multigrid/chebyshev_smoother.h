#pragma once

#include <kinkband/algebra/setting.h>
#include <kinkband/assembly/cellwise_hessian.h>

namespace kinkband
{
  /// Jacobi's method on the nodes' blocks, accelerated by Chebyshev's polynomials of the
  /// fourth kind (Lottes, Numer. Linear Algebra Appl. 30, 2023), in single precision. The
  /// blocks make it indifferent to how the fibres lie in the axes.
  class ChebyshevSmoother
  {
  public:
    explicit ChebyshevSmoother(const CellwiseHessian &hessian);

    /// Bounds the spectrum, for any fixed unknowns and added stiffness. It has to be
    /// adapted afterwards.
    void estimate_spectrum(const Setting &setting);

    /// Takes the operator to work on, without its reliefs.
    void adapt(const HessianOperator &matrix);

    /// Starts from zero, for this right-hand side.
    void start(const Vector &rhs);

    /// Takes the steps of the polynomial. The last is yet to be added to the defect.
    void smooth();

    /// Adds the operator's product with the step to the defect.
    void update_defect();

    std::vector<float> solution;
    FloatVector step;
    FloatVector defect; ///< The negative residual. It is arbitrary in fixed unknowns.

  private:
    /// A symmetric matrix for a node, whose fourth unknown is coupled to no other.
    struct Block
    {
      std::array<float, 4> diagonal;
      std::array<float, 3> couplings; ///< See CellwiseHessian::couplings().

      template <unsigned int n>
      std::array<float, n> times(const float *x) const;
    };

    /// step ← momentum · step − length · D⁻¹ defect, which is added to the solution.
    template <unsigned int n>
    void advance(float momentum, float length);

    const CellwiseHessian &hessian;
    Mask idle;
    std::vector<Block> inverses;
    std::vector<std::pair<unsigned int, Block>> additions; ///< By their first unknown.
    double largest_eigenvalue = 0;
  };
} // namespace kinkband
