#include <kinkband/algebra/linear_solver.h>

namespace kinkband
{
  namespace
  {
    /// Far beyond what a working preconditioner needs.
    constexpr unsigned int max_iterations = 2000;

    /// A solve is expected to take this multiple of the iterations that it has taken so
    /// far, together with those that follow it.
    constexpr double expected_further_use = 1.5;
    /// A solve takes about this many with new factors too, so that they tell nothing of
    /// age.
    constexpr unsigned int unavoidable_iterations = 2;
  } // namespace

  LinearSolver::Result
  LinearSolver::solve(const HessianOperator &matrix, Vector rhs, const double tolerance)
  {
    ++effort.linear_solves;
    const Vector diagonal = positive_diagonal(matrix.hessian, setting.metric);
    Vector &residual = rhs;
    clear_entries(residual, matrix.fixed);
    Result result;
    result.solution = zero_like(rhs);
    Vector direction = result.solution;
    Vector work = result.solution;

    double last_product = 0; // Zero restarts the recurrence.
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
        result.curvature = curvature / setting.product(direction, direction);
        result.descent = std::move(direction);
        break;
      }
      add_multiple(result.solution, product / curvature, direction);
      add_multiple(residual, -product / curvature, work);
    }
    return result;
  }
} // namespace kinkband
