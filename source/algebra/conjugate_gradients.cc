#include <kinkband/algebra/linear_solver.h>

namespace kinkband
{
  namespace
  {
    /// The limit on the iterations of one solve, far beyond what a working preconditioner
    /// needs.
    constexpr unsigned int max_iterations = 2000;

    /// After k iterations, the rest of the solve and the solves that follow are expected
    /// to apply the preconditioner this multiple of k times more. If that exceeds the
    /// lifetime of an old preconditioner, it is rebuilt in the middle of the solve.
    constexpr double expected_further_use = 1.5;

    /// A solve takes about this many iterations even with a new preconditioner. They say
    /// nothing about how outdated it is, and so do not count towards its age.
    constexpr unsigned int unavoidable_iterations = 2;
  } // namespace

  LinearSolver::Result
  LinearSolver::solve(const HessianOperator &matrix, Vector rhs, const double tolerance)
  {
    AssertDimension(rhs.locally_owned_size(), matrix.fixed.size());
    ++effort.linear_solves;
    const Vector diagonal = positive_diagonal(matrix.hessian, scales.metric);
    Vector &residual = rhs;
    clear_entries(residual, matrix.fixed);
    Result result;
    result.solution = zero_like(rhs);
    Vector direction = result.solution;
    Vector work = result.solution;

    // The product r·Pr of the last iteration, for the residual r and the preconditioner
    // P. It is set to zero to restart the recurrence, whenever P changes.
    double last_product = 0;
    for (unsigned int iteration = 0; iteration < max_iterations; ++iteration) {
      result.converged = residual_norm(residual, diagonal) <= tolerance;
      if (result.converged)
        break;
      if (iteration == 0)
        select(matrix);
      else if (is_outdated(matrix, expected_further_use * iteration)) {
        renew(matrix);
        last_product = 0;
      }

      apply(matrix, work, residual);
      slots[0].age -= iteration < unavoidable_iterations ? 1 : 0;
      const double product = kinkband::product(work, residual);
      if (!std::isfinite(product))
        break;
      if (product <= 0) {
        // The preconditioner is not positive definite.
        raise_shift(matrix);
        last_product = 0;
        continue;
      }
      add_multiple(work, last_product > 0 ? product / last_product : 0, direction);
      direction.swap(work);
      last_product = product;

      matrix.vmult(work, direction);
      const double curvature = kinkband::product(work, direction);
      if (curvature <= 0) {
        result.curvature = curvature / scales.product(direction, direction);
        result.descent = std::move(direction);
        break;
      }
      add_multiple(result.solution, product / curvature, direction);
      add_multiple(residual, -product / curvature, work);
    }
    return result;
  }
} // namespace kinkband
