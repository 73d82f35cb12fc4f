#pragma once

#include <array>

// Vectors and matrices of size 2 or 3 for the laws, with any type of number. deal.II's
// Tensor cannot serve, because it lacks the type traits for Sacado's numbers over Symbol.
namespace kinkband
{
  template <int dim, typename Number>
  using SmallVector = std::array<Number, dim>;

  /// Stored by rows: entry (i, j) is matrix[i][j].
  template <int dim, typename Number>
  using SmallMatrix = std::array<SmallVector<dim, Number>, dim>;

  /// The product of a matrix with a direction, such as s or m. A direction always has
  /// three entries, and in 2D the third is ignored.
  template <typename Number, std::size_t dim, typename Scalar>
  std::array<Number, dim> times(const std::array<std::array<Number, dim>, dim> &matrix,
                                const std::array<Scalar, 3> &direction)
  {
    std::array<Number, dim> product;
    for (std::size_t i = 0; i < dim; ++i) {
      product[i] = matrix[i][0] * direction[0];
      for (std::size_t j = 1; j < dim; ++j)
        product[i] += matrix[i][j] * direction[j];
    }
    return product;
  }

  template <typename Number, std::size_t dim>
  Number dot(const std::array<Number, dim> &a, const std::array<Number, dim> &b)
  {
    Number sum = a[0] * b[0];
    for (std::size_t i = 1; i < dim; ++i)
      sum += a[i] * b[i];
    return sum;
  }

  template <typename Number>
  std::array<Number, 3> cross(const std::array<Number, 3> &a,
                              const std::array<Number, 3> &b)
  {
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2],
            a[0] * b[1] - a[1] * b[0]};
  }

  template <typename Number, std::size_t dim>
  Number norm_square(const std::array<Number, dim> &vector)
  {
    return dot(vector, vector);
  }

  /// The square of the Frobenius norm.
  template <typename Number, std::size_t dim>
  Number norm_square(const std::array<std::array<Number, dim>, dim> &matrix)
  {
    Number sum = norm_square(matrix[0]);
    for (std::size_t i = 1; i < dim; ++i)
      sum += norm_square(matrix[i]);
    return sum;
  }

  /// cof F = det(F) F^-T.
  template <typename Number, std::size_t dim>
  std::array<std::array<Number, dim>, dim>
  cofactor(const std::array<std::array<Number, dim>, dim> &F)
  {
    std::array<std::array<Number, dim>, dim> result;
    if constexpr (dim == 2) {
      result[0][0] = F[1][1];
      result[0][1] = -F[1][0];
      result[1][0] = -F[0][1];
      result[1][1] = F[0][0];
    } else
      for (std::size_t i = 0; i < 3; ++i)
        for (std::size_t j = 0; j < 3; ++j)
          result[i][j] = F[(i + 1) % 3][(j + 1) % 3] * F[(i + 2) % 3][(j + 2) % 3] -
                         F[(i + 1) % 3][(j + 2) % 3] * F[(i + 2) % 3][(j + 1) % 3];
    return result;
  }

  template <typename Number, std::size_t dim>
  Number determinant(const std::array<std::array<Number, dim>, dim> &F)
  {
    if constexpr (dim == 2)
      return F[0][0] * F[1][1] - F[0][1] * F[1][0];
    else
      return F[0][0] * (F[1][1] * F[2][2] - F[1][2] * F[2][1]) +
             F[0][1] * (F[1][2] * F[2][0] - F[1][0] * F[2][2]) +
             F[0][2] * (F[1][0] * F[2][1] - F[1][1] * F[2][0]);
  }

  /// Returns |a|^exponent, given square = |a|². Unless the exponent is the constant 2, it
  /// takes a logarithm, so `square` must then be positive.
  template <typename Number, typename Scalar>
  Number norm_power(const Number &square, const Scalar &exponent)
  {
    if (exponent == 2)
      return square;
    const Number logarithm = log(square);
    return exp(exponent / 2 * logarithm);
  }
} // namespace kinkband
