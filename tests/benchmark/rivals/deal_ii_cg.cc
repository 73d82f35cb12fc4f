// deal.II's conjugate gradients in place of our own. They go on past negative curvature
// and cannot restart, so the product leaves them by an exception.
#include <kinkband/algebra/linear_solver.h>

#include <deal.II/lac/solver_cg.h>

namespace kinkband
{
  namespace
  {
    struct Concavity : std::exception
    {
    };

    struct Action
    {
      std::function<void(Vector &, const Vector &)> vmult;
    };
  } // namespace

  LinearSolver::Result
  LinearSolver::solve(const HessianOperator &matrix, Vector rhs, const double tolerance)
  {
    ++effort.linear_solves;
    Result result;
    result.solution = zero_like(rhs);

    // Its test is on the plain norm, so the system is scaled by its diagonal.
    Vector roots = positive_diagonal(matrix.hessian, scales.metric);
    Vector inverse_roots = roots;
    for (unsigned int i = 0; i < roots.locally_owned_size(); ++i) {
      roots.local_element(i) = std::sqrt(roots.local_element(i));
      inverse_roots.local_element(i) = 1 / roots.local_element(i);
    }
    clear_entries(rhs, matrix.fixed);
    rhs.scale(inverse_roots);

    Vector work;
    const Action multiply{[&](Vector &image, const Vector &x) {
      (work = x).scale(inverse_roots);
      matrix.vmult(image, work);
      if (const double curvature = product(image, work); curvature < 0) {
        result.curvature = curvature / scales.product(work, work);
        result.descent = work;
        throw Concavity();
      }
      image.scale(inverse_roots);
    }};
    const Action invert{[&](Vector &image, const Vector &x) {
      (work = x).scale(roots);
      precondition(matrix, image, work);
      image.scale(roots);
    }};

    constexpr unsigned int max_iterations = 2000;
    dealii::SolverControl control(max_iterations, tolerance, false, false);
    try {
      // The flexible kind, since the preconditioner is renewed as it ages.
      dealii::SolverFlexibleCG<Vector>(control).solve(multiply, result.solution, rhs,
                                                      invert);
      result.converged = true;
    } catch (const Concavity &) {
    } catch (const dealii::SolverControl::NoConvergence &) {
    }
    result.solution.scale(inverse_roots);
    return result;
  }
} // namespace kinkband
