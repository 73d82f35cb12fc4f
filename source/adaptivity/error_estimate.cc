#include <kinkband/adaptivity/error_estimate.h>
#include <kinkband/diagnostics/recovery.h>

#include <numeric>

namespace kinkband
{
  namespace MPI = dealii::Utilities::MPI;

  namespace
  {
    using Gradients = Space::Gradients;

    /// An eigenvalue's error is up to this multiple of its mode's squared error.
    constexpr double eigenvalue_uncertainty = 4;

    /// With this weight, the default tolerance gives the coupon's strength to 0.3%.
    constexpr double slip_weight = 0.5;

    /// A patch of slip grows in every step. It is refined in few large strides: once its
    /// squared error is this multiple of the goal.
    constexpr double slip_slack = 4;

    /// The modulus that makes ε |∇γ|^q a square.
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
  } // namespace

  ErrorEstimate::ErrorEstimate(const Discretization &discretization, const Vector &field)
      : cell_errors(discretization.space.cells.size())
      , slip_errors(cell_errors)
  {
    const Space &space = discretization.space;
    const unsigned int dim = space.dim;
    const unsigned int first_slip = space.n_displacements * dim;
    const unsigned int width = first_slip + space.n_slips * dim;
    const NodalValues nodal = space.expand(field);

    Recovery recovery(discretization, width);
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
      for (unsigned int q = 0; q < space.points_per_cell; ++q)
        recovery.add(cell, q, space.gradients_at(nodal, cell, q).data());
    const NodalValues recovered = recovery.finish();

    double norm = 0;
    double slip_norm = 0;
    for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
      for (unsigned int q = 0; q < space.points_per_cell; ++q) {
        const Gradients gradients = space.gradients_at(nodal, cell, q);
        Gradients difference = gradients;
        Triple slip{};
        for (unsigned int a = 0; a < space.nodes_per_cell; ++a) {
          const std::size_t node = space.slip_nodes_of(cell)[a];
          const double value = space.values[q * space.nodes_per_cell + a];
          slip = moved(slip, value, space.slip_at(nodal, node));
          for (unsigned int i = 0; i < width; ++i)
            difference[i] -= value * recovered[node * width + i];
        }

        const CoefficientValues c = discretization.materials.at(cell, q);
        const double stiffness = discretization.materials.stiffness(cell, q);
        const double JxW = space.shapes[space.cells[cell].shape].JxW[q];

        norm += JxW * stiffness * dot(slip, slip);
        slip_norm += JxW * dot(slip, slip);
        // Each point stands for a cube of this side.
        const double spacing = std::pow(JxW, 1. / dim);
        for (unsigned int i = first_slip; i < width; ++i)
          slip_errors[cell] += JxW * spacing * spacing * difference[i] * difference[i];
        for (unsigned int i = 0; i < width; ++i) {
          const double weight =
              JxW * (i < first_slip
                         ? stiffness
                         : slip_gradient_modulus(c, &gradients[i - i % dim], dim));
          norm += weight * gradients[i] * gradients[i];
          cell_errors[cell] += weight * difference[i] * difference[i];
        }
      }

    // Without the floor, round-off in an unloaded body would count as error.
    norm = std::max(MPI::sum(norm, space.communicator),
                    1e-16 * discretization.stiffness * discretization.volume);
    error = MPI::sum(std::accumulate(cell_errors.begin(), cell_errors.end(), 0.),
                     space.communicator);
    relative_error = std::sqrt(error / norm);
    for (double &cell_error : cell_errors)
      cell_error /= norm;
    slip_norm = MPI::sum(slip_norm, space.communicator) + 1e-16 * discretization.volume;
    for (double &slip_error : slip_errors)
      slip_error /= slip_norm;
  }

  bool ErrorEstimate::add_mode(const Discretization &discretization,
                               const Vector &mode,
                               const double eigenvalue)
  {
    const ErrorEstimate of_mode(discretization, mode);
    const double uncertainty = eigenvalue_uncertainty * of_mode.error;
    if (eigenvalue < uncertainty)
      for (std::size_t cell = 0; cell < cell_errors.size(); ++cell)
        cell_errors[cell] += of_mode.cell_errors[cell];
    return eigenvalue > std::pow(4, discretization.space.degree) * uncertainty;
  }

  void ErrorEstimate::add_slip(const Space &space, const RefinementParameters &refinement)
  {
    std::vector<double> errors = slip_errors;
    double total = 0;
    for (std::size_t cell = 0; cell < errors.size(); ++cell)
      total += errors[cell] *=
          space.cells[cell].level < refinement.levels ? slip_weight : 0;
    if (MPI::sum(total, space.communicator) >
        slip_slack * refinement.tolerance * refinement.tolerance)
      for (std::size_t cell = 0; cell < errors.size(); ++cell)
        cell_errors[cell] += errors[cell];
  }
} // namespace kinkband
