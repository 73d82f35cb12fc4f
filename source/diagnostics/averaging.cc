#include <kinkband/base/precision.h>
#include <kinkband/diagnostics/averaging.h>
#include <kinkband/diagnostics/reaction_diffusion.h>

namespace kinkband
{
  Vector
  averaged(const Discretization &discretization, const Vector &field, const double length)
  {
    if (length == 0)
      return field;
    const Space &space = discretization.space;
    const NodalValues &volumes = discretization.nodal_volumes;
    NodalValues source(space.n_owned_nodes);
    for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node)
      source[node] = volumes[node] * field.local_element(space.slip_of(node));

    // Far beyond the body's size the mean is the same, and the matrix nearly singular.
    const double radius = std::min(length / 2, 100 * space.diameter);
    const ReactionDiffusion equation(
        space, ReactionDiffusion::Nodes::slip,
        std::vector(space.cells.size(),
                    radius * radius * dealii::unit_symmetric_tensor<3>()));
    const NodalValues solution = equation.solve(volumes, source, half_precision);

    Vector mean = zero_like(field);
    for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node)
      if (!space.is_constrained(node))
        mean.local_element(space.slip_of(node)) = solution[node];
    return mean;
  }
} // namespace kinkband
