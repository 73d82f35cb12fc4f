#include <kinkband/space/locate_probes.h>

namespace kinkband
{
  namespace
  {
    /// How far a point may lie outside a cell, in reference coordinates, to allow for
    /// round-off.
    constexpr double round_off_outside = 1e-8;

    /// The wider tolerance of the second search, on a curved mesh. A point on a circular
    /// boundary may lie just outside the parabola by which a cell approximates the
    /// circle.
    constexpr double curve_outside = 2e-2;

    /// Inverts the isoparametric map of a cell by Newton's method, and returns the
    /// reference coordinates of the point. They may lie outside the reference cell.
    /// Returns nothing if the point is far from the cell, or if the iteration does not
    /// converge.
    template <int dim>
    std::optional<dealii::Point<dim>> pull_back(const Space &space,
                                                const dealii::FiniteElement<dim> &element,
                                                const unsigned int cell,
                                                const Triple &point)
    {
      const unsigned int *nodes = space.nodes_of(cell);
      const Triple &origin = space.positions[nodes[0]];
      double size = 0;
      for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
        size = std::max(size, distance(origin, space.positions[nodes[a]]));
      if (distance(origin, point) > 1.5 * size)
        return std::nullopt;

      dealii::Point<dim> unit;
      for (unsigned int j = 0; j < dim; ++j)
        unit[j] = 1. / 3;
      for (int iteration = 0; iteration < 30 && unit.norm() < 10; ++iteration) {
        dealii::Tensor<1, dim> miss;
        dealii::Tensor<2, dim> jacobian;
        for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
          for (unsigned int j = 0; j < dim; ++j) {
            miss[j] +=
                element.shape_value(a, unit) * (space.positions[nodes[a]][j] - point[j]);
            jacobian[j] +=
                element.shape_grad(a, unit) * (space.positions[nodes[a]][j] - origin[j]);
          }
        const dealii::Tensor<1, dim> correction = invert(jacobian) * miss;
        unit -= correction;
        if (correction.norm() < 1e-10)
          return unit;
      }
      return std::nullopt;
    }
  } // namespace

  template <int dim>
  std::vector<Space::Probe> locate_probes(const Space &space,
                                          const dealii::FiniteElement<dim> &element,
                                          const std::vector<Triple> &points,
                                          const bool is_curved)
  {
    std::vector<Space::Probe> probes(points.size());
    for (std::size_t p = 0; p < points.size(); ++p)
      for (const double tolerance : {round_off_outside, curve_outside}) {
        Space::Probe &probe = probes[p];
        for (unsigned int cell = 0; cell < space.cells.size() && probe.values.empty();
             ++cell)
          if (const auto unit = pull_back(space, element, cell, points[p]);
              unit && element.reference_cell().contains_point(*unit, tolerance)) {
            probe.cell = cell;
            for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
              probe.values.push_back(element.shape_value(a, *unit));
          }
        if (!is_curved ||
            dealii::Utilities::MPI::max(probe.values.size(), space.communicator) > 0)
          break;
      }
    return probes;
  }

  template std::vector<Space::Probe> locate_probes(const Space &,
                                                   const dealii::FiniteElement<2> &,
                                                   const std::vector<Triple> &,
                                                   bool);
  template std::vector<Space::Probe> locate_probes(const Space &,
                                                   const dealii::FiniteElement<3> &,
                                                   const std::vector<Triple> &,
                                                   bool);
} // namespace kinkband
