#include <kinkband/adaptivity/energy_error.h>
#include <kinkband/adaptivity/stress_error.h>
#include <kinkband/diagnostics/recovery.h>

#include <deal.II/base/exceptions.h>

#include <numeric>

namespace kinkband
{
  namespace MPI = dealii::Utilities::MPI;

  namespace
  {
    using Gradients = Space::Gradients;

    /// The mesh error of an eigenvalue is taken to be at most this multiple of the
    /// squared error of its mode in the energy norm.
    constexpr double eigenvalue_uncertainty = 4;
  } // namespace

  EnergyError::EnergyError(const Discretization &discretization, const Vector &field)
      : cell_errors(discretization.space.cells.size())
  {
    const Space &space = discretization.space;
    const unsigned int dim = space.dim;
    // A point has `width` gradient components: those of the displacement, and from
    // `first_slip` on those of the slip.
    const unsigned int first_slip = space.n_displacements * dim;
    const unsigned int width = first_slip + space.n_slips * dim;
    const NodalValues nodal = space.expand(discretization.scaling.with_true_slip(field));

    Recovery recovery(discretization, width);
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
      for (unsigned int q = 0; q < space.points_per_cell; ++q)
        recovery.add(cell, q, space.gradients_at(nodal, cell, q).data());
    const NodalValues recovered = recovery.finish();

    double norm = 0;
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
      for (unsigned int q = 0; q < space.points_per_cell; ++q) {
        const Gradients gradients = space.gradients_at(nodal, cell, q);
        Gradients difference = gradients;
        Triple slip{};
        for (unsigned int a = 0; a < space.nodes_per_cell; ++a) {
          const std::size_t node = space.slip_nodes_of(cell)[a];
          const double value = space.values[q * space.nodes_per_cell + a];
          slip = plus_multiple(slip, value, space.slip_at(nodal, node));
          for (unsigned int i = 0; i < width; ++i)
            difference[i] -= value * recovered[node * width + i];
        }

        const CoefficientValues c = discretization.materials.at(cell, q);
        const double stiffness = discretization.materials.stiffness(cell, q);
        const double JxW = space.shapes[space.cells[cell].shape].JxW[q];

        norm += JxW * stiffness * dot(slip, slip);
        for (unsigned int i = 0; i < width; ++i) {
          const double weight =
              JxW * (i < first_slip
                         ? stiffness
                         : slip_gradient_modulus(c, &gradients[i - i % dim], dim));
          norm += weight * gradients[i] * gradients[i];
          cell_errors[cell] += weight * difference[i] * difference[i];
        }
      }

    // The norm is at least that of a strain of 1e-8. Without this floor, round-off in an
    // unloaded body would count as a large relative error.
    norm = std::max(MPI::sum(norm, space.communicator),
                    1e-16 * discretization.stiffness * discretization.volume);
    error = MPI::sum(std::accumulate(cell_errors.begin(), cell_errors.end(), 0.),
                     space.communicator);
    relative_error = std::sqrt(error / norm);
    for (double &cell_error : cell_errors)
      cell_error /= norm;
  }

  bool EnergyError::add_mode(const Discretization &discretization,
                             const Vector &mode,
                             const double eigenvalue)
  {
    AssertDimension(cell_errors.size(), discretization.space.cells.size());
    const EnergyError of_mode(discretization, mode);
    const double uncertainty = eigenvalue_uncertainty * of_mode.error;
    if (eigenvalue < uncertainty)
      for (std::size_t cell = 0; cell < cell_errors.size(); ++cell)
        cell_errors[cell] += of_mode.cell_errors[cell];
    // Doubling the cells' size multiplies a squared error by 4^degree.
    return eigenvalue > std::pow(4, discretization.space.degree) * uncertainty;
  }
} // namespace kinkband
