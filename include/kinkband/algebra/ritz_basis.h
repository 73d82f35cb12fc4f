#pragma once

#include <kinkband/algebra/hessian_operator.h>

namespace kinkband
{
  /// The search space of Davidson's method, with the Rayleigh–Ritz procedure for
  /// A v = λ M v. It keeps an M-orthonormal basis V and the projected matrix Vᵀ A V. An
  /// eigenpair (θ, y) of that small matrix gives the Ritz pair (θ, V y), which
  /// approximates an eigenpair of A.
  class RitzBasis
  {
  public:
    /// Starts with an empty basis. The object refers to A and to the diagonal of M.
    RitzBasis(const HessianOperator &matrix, const Vector &metric);

    /// Orthonormalises the free part of a vector against the basis, and appends it.
    /// Returns false, and changes nothing, if it lies in the span already. Collective.
    bool add(Vector vector);

    /// Computes the Ritz pairs, and returns their values in ascending order. Vectors that
    /// are added later do not affect these pairs until the next call.
    const std::vector<double> &solve();

    /// The Ritz vector v of pair i from the last solve().
    Vector ritz_vector(unsigned int i) const { return combine(basis, i); }

    /// The residual A v − θ M v of pair i from the last solve().
    Vector ritz_residual(unsigned int i) const;

    /// Restarts the method: replaces the basis by the lowest `size` Ritz vectors.
    void shrink(unsigned int size);

    unsigned int size() const { return basis.size(); }

  private:
    /// The linear combination of `vectors` with the coefficients of Ritz vector i.
    Vector combine(const std::vector<Vector> &vectors, unsigned int i) const;

    std::vector<double> products_with_basis(const Vector &vector) const;

    const HessianOperator &matrix;
    const Vector &metric;
    std::vector<Vector> basis;
    std::vector<Vector> images;                  ///< A times each basis vector.
    std::vector<std::vector<double>> projection; ///< The lower triangle of Vᵀ A V.
    std::vector<double> values;                  ///< The Ritz values.
    std::vector<double> coefficients;            ///< [Ritz vector][basis vector]
  };
} // namespace kinkband
