#include <kinkband/algebra/linear_solver.h>

#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_gmres.h>

namespace kinkband
{
  namespace
  {
    /// The preconditioner ignores the coupling, so GMRES takes about this many iterations
    /// even with a new one. They do not count towards the preconditioner's age.
    constexpr unsigned int unavoidable_coupled_iterations = 4;

    /// Wraps a function as a matrix for deal.II's solvers.
    struct Product
    {
      std::function<void(Vector &result, const Vector &x)> vmult;
    };
  } // namespace

  LinearSolver::CoupledResult LinearSolver::solve(const HessianOperator &matrix,
                                                  const Coupling &coupling,
                                                  Vector rhs,
                                                  const double tolerance,
                                                  const unsigned int max_iterations)
  {
    AssertDimension(rhs.locally_owned_size(), matrix.fixed.size());
    ++effort.linear_solves;
    // GMRES solves S⁻¹ (A + C) P S y = S⁻¹ rhs, where P is the preconditioner and S² the
    // positive diagonal. The Euclidean norm of that system's residual is residual_norm(),
    // and the solution is x = P S y.
    Vector units = positive_diagonal(matrix.hessian, scales.metric);
    Vector inverse_units = units;
    for (unsigned int i = 0; i < matrix.fixed.size(); ++i) {
      units.local_element(i) = std::sqrt(units.local_element(i));
      inverse_units.local_element(i) =
          matrix.fixed[i] != 0 ? 0 : 1 / units.local_element(i);
    }
    rhs.scale(inverse_units);

    CoupledResult result{false, zero_like(rhs)};
    const auto precondition_into_solution = [&](Vector residual) {
      residual.scale(units);
      apply(matrix, result.solution, residual);
    };
    const Product product{[&](Vector &image, const Vector &x) {
      // GMRES first multiplies by its starting vector, which is zero. That needs no
      // application of the preconditioner.
      if (x.linfty_norm() == 0) {
        image = 0;
        return;
      }
      precondition_into_solution(x);
      matrix.vmult(image, result.solution);
      coupling(image, result.solution);
      image.scale(inverse_units);
    }};

    select(matrix);
    dealii::IterationNumberControl control(max_iterations, tolerance, false, false);
    dealii::SolverGMRES<Vector> gmres(
        control, dealii::SolverGMRES<Vector>::AdditionalData(max_iterations + 3, true));
    gmres.connect_eigenvalues_slot([&](const std::vector<std::complex<double>> &values) {
      for (const std::complex<double> value : values)
        result.is_unstable |= value.real() < 0 && value.imag() == 0;
    });
    Vector scaled = zero_like(rhs);
    gmres.solve(product, scaled, rhs, dealii::PreconditionIdentity());
    precondition_into_solution(scaled);
    slots[0].age -= std::min(control.last_step() + 1, unavoidable_coupled_iterations);
    result.converged = control.last_value() <= tolerance;
    return result;
  }
} // namespace kinkband
