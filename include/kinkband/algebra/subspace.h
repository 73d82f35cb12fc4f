#pragma once

#include <kinkband/algebra/hessian_operator.h>

namespace kinkband
{
  /// An M-orthonormal basis, and the Ritz pairs of A v = λ M v in its span.
  class Subspace
  {
  public:
    Subspace(const HessianOperator &matrix, const Vector &metric);

    /// Does nothing, and returns false, if the vector is in the span already.
    bool add(Vector vector);

    /// Computes the Ritz pairs. They stay valid while vectors are added.
    const std::vector<double> &solve();

    Vector ritz_vector(unsigned int i) const { return combine(basis, i); }
    Vector ritz_residual(unsigned int i) const;

    /// Keeps the span of the first Ritz vectors only.
    void shrink(unsigned int size);

    unsigned int size() const { return basis.size(); }

  private:
    Vector combine(const std::vector<Vector> &vectors, unsigned int i) const;
    std::vector<double> products_with_basis(const Vector &vector) const;

    const HessianOperator &matrix;
    const Vector &metric;
    std::vector<Vector> basis;
    std::vector<Vector> images;
    std::vector<std::vector<double>> projection; ///< The lower triangle, by rows.
    std::vector<double> values;
    std::vector<double> coefficients; ///< [Ritz vector][basis vector]
  };
} // namespace kinkband
