#include <kinkband/adaptivity/resolution.h>
#include <kinkband/adaptivity/stress_error.h>
#include <kinkband/diagnostics/recovery.h>

#include <numeric>

namespace kinkband
{
  namespace
  {
    /// Returns the stresses P, 2 ε ∇γ and −τ at a point. They are the derivatives of the
    /// energy by its arguments F, ∇γ and γ, which this file calls the strains, and have
    /// the same layout as PointState::arguments.
    auto conjugate_stresses(const Space &space,
                            const CoefficientValues &c,
                            const PointState &point)
    {
      const unsigned int dim = space.n_displacements;
      decltype(point.arguments) stresses{};
      std::copy_n(point.piola_stress.begin(), dim * dim, stresses.begin());
      for (unsigned int k = 0; k < space.n_slips; ++k) {
        const unsigned int first = (dim + k) * dim;
        const double modulus = 2 * slip_gradient_modulus(c, &point.arguments[first], dim);
        for (unsigned int i = first; i < first + dim; ++i)
          stresses[i] = modulus * point.arguments[i];
        stresses[slip_argument(dim, space.n_slips) + k] =
            -point.resolved_shear_stresses[k];
      }
      return stresses;
    }
  } // namespace

  double slip_gradient_modulus(const CoefficientValues &c,
                               const double *gradient,
                               const unsigned int dim)
  {
    if (c.gradient_exponent == 2)
      return c.gradient;
    const double square = std::inner_product(gradient, gradient + dim, gradient,
                                             c.gradient_floor * c.gradient_floor);
    return c.gradient * std::pow(square, c.gradient_exponent / 2 - 1);
  }

  StressError::StressError(const Discretization &discretization,
                           const Vector &from,
                           const Vector &to)
      : squares(discretization.space.cells.size())
  {
    const Space &space = discretization.space;
    const unsigned int dim = space.n_displacements;
    const unsigned int n = n_arguments(dim, space.n_slips);
    const unsigned int first_slip = slip_argument(dim, space.n_slips);

    // For each quadrature point of a cell, `changes` holds the changes of the n strains,
    // and then those of the n stresses.
    const unsigned int width = 2 * n;
    std::vector<std::vector<double>> changes(
        space.cells.size(), std::vector<double>(space.points_per_cell * width));
    const auto JxW = [&](const unsigned int cell, const unsigned int q) {
      return space.shapes[space.cells[cell].shape].JxW[q];
    };
    const auto product_at = [n](const double *values) {
      return std::inner_product(values, values + n, values + n, 0.);
    };

    discretization.assembler.visit_points(space.expand(to), [&](const PointState &point) {
      const auto stresses = conjugate_stresses(
          space, discretization.materials.at(point.cell, point.point), point);
      double *change = &changes[point.cell][point.point * width];
      std::copy_n(point.arguments.begin(), n, change);
      std::copy_n(stresses.begin(), n, change + n);
    });

    Recovery recovery(discretization, width);
    // The entries are work, slip_work, turning_work and second_variation.
    std::vector<double> sums(4);
    discretization.assembler.visit_points(
        space.expand(from), [&](const PointState &point) {
          const CoefficientValues c =
              discretization.materials.at(point.cell, point.point);
          const auto stresses = conjugate_stresses(space, c, point);
          double *change = &changes[point.cell][point.point * width];
          for (unsigned int i = 0; i < n; ++i) {
            change[i] -= point.arguments[i];
            change[n + i] -= stresses[i];
          }
          recovery.add(point.cell, point.point, change);

          Triple turn{};
          for (unsigned int i = 0; i < dim * dim; ++i)
            turn[i / dim] += change[i] * c.slip_direction[i % dim];
          const double weight = JxW(point.cell, point.point);
          sums[0] +=
              weight * std::inner_product(change, change + dim * dim, &stresses[0], 0.);
          sums[1] += weight * std::abs(std::inner_product(change + first_slip, change + n,
                                                          &stresses[first_slip], 0.));
          sums[2] += weight * std::abs(point.stress_along) * dot(turn, turn);
          sums[3] += weight * product_at(change);
        });
    dealii::Utilities::MPI::sum(sums, space.communicator, sums);
    work = sums[0];
    slip_work = sums[1];
    turning_work = sums[2];
    second_variation = sums[3];

    const NodalValues recovered = recovery.finish();
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
      std::vector<double> &difference = changes[cell];
      for (unsigned int q = 0; q < space.points_per_cell; ++q)
        for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
          for (unsigned int i = 0; i < width; ++i)
            difference[q * width + i] -=
                space.values[q * space.nodes_per_cell + a] *
                recovered[std::size_t(space.slip_nodes_of(cell)[a]) * width + i];

      for (unsigned int axis = 0; axis < (space.has_simplices() ? 1 : space.dim);
           ++axis) {
        std::vector<double> variation = difference;
        keep_variation(space, axis, width, variation);
        double square = 0;
        for (unsigned int q = 0; q < space.points_per_cell; ++q)
          square += JxW(cell, q) * product_at(&variation[q * width]);
        // Under compression the product of stress and strain errors can be slightly
        // negative, because the tangent stiffness is then not positive definite.
        squares[cell][axis] = std::abs(square);
      }
    }
  }
} // namespace kinkband
