#include <kinkband/adaptivity/band_resolution.h>

#include <deal.II/base/mpi.h>

#include <algorithm>
#include <cmath>

namespace kinkband
{
  namespace
  {
    /// The band forms among the cells whose slip grows by this share of the fastest.
    constexpr double leading_share = 0.75;

    /// dR/dκ at every local node of the slip, after the change.
    NodalValues hardening_moduli(const Discretization &discretization,
                                 const Vector &accumulated_slip,
                                 const Vector &change)
    {
      const Space &space = discretization.space;
      const auto hardening = discretization.resistance.hardening(accumulated_slip);
      NodalValues moduli(space.n_nodes());
      for (unsigned int node = 0; hardening && node < space.n_owned_slip_nodes; ++node)
        if (!space.is_constrained(node))
          moduli[node] =
              hardening->rise(space.slip_of(node), length_of(space.slip_at(change, node)))
                  .slope /
              discretization.nodal_volumes[node];
      space.distribute(moduli, 1);
      return moduli;
    }

    double
    spacing_along(const Space &space, const unsigned int cell, const Triple &direction)
    {
      std::vector<double> places(space.nodes_per_cell);
      for (unsigned int a = 0; a < places.size(); ++a)
        places[a] = dot(space.positions[space.nodes_of(cell)[a]], direction);
      const auto [first, last] = std::minmax_element(places.begin(), places.end());
      return (*last - *first) / space.degree;
    }
  } // namespace

  std::vector<double> band_coarseness(const Discretization &discretization,
                                      const Vector &before,
                                      const Vector &accumulated_slip,
                                      const Vector &after)
  {
    const Space &space = discretization.space;
    const Vector change = moved(after, -1, before);
    const NodalValues nodal_change = space.expand(change);
    const NodalValues moduli = hardening_moduli(discretization, accumulated_slip, change);

    std::vector<double> coarseness(space.cells.size());
    std::vector<double> growths(space.cells.size());
    double fastest = 0;
    discretization.assembler.visit_points(
        space.expand(before), [&](const PointState &point) {
          double &growth = growths[point.cell];
          double hardening = std::numeric_limits<double>::infinity();
          for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
            if (const unsigned int node = space.slip_nodes_of(point.cell)[a];
                space.has_one_master(node)) {
              growth = std::max(growth, length_of(space.slip_at(nodal_change, node)));
              hardening = std::min(hardening, std::max(moduli[node], 0.));
            }
          const double excess =
              -point.stress_along - 1 / (1 / point.shear_modulus + 1 / hardening);
          const CoefficientValues c =
              discretization.materials.at(point.cell, point.point);
          if (excess > 0 && c.gradient_exponent == 2) {
            fastest = std::max(fastest, growth);
            coarseness[point.cell] =
                std::max(coarseness[point.cell],
                         spacing_along(space, point.cell, c.slip_direction) *
                             std::sqrt(excess / c.gradient));
          }
        });

    fastest = dealii::Utilities::MPI::max(fastest, space.communicator);
    for (std::size_t cell = 0; cell < coarseness.size(); ++cell)
      if (!(growths[cell] > leading_share * fastest))
        coarseness[cell] = 0;
    return coarseness;
  }
} // namespace kinkband
