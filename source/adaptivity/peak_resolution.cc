#include <kinkband/adaptivity/peak_resolution.h>
#include <kinkband/diagnostics/failure_index.h>

#include <deal.II/base/exceptions.h>

#include <numeric>

namespace kinkband
{
  namespace
  {
    /// Refining a cell is assumed to raise its index by at most this multiple of δ, the
    /// discrepancy that check_peaks() defines.
    constexpr double hidden_growth = 2;

    /// Replaces hidden_growth in a cell that holds a local maximum of the index. That may
    /// be a singular corner, where the index grows by about 2 δ with every halving.
    constexpr double singular_growth = 16;

    double largest_size(const std::vector<double> &values)
    {
      double largest = 0;
      for (const double value : values)
        largest = std::fmax(largest, std::abs(value));
      return largest;
    }

    /// The discrepancy δ for each cell and quadrature point: the index computed from the
    /// stress at the point, less `nodal_index` interpolated to the point.
    std::vector<std::vector<double>> discrepancies(const Discretization &discretization,
                                                   const Vector &x,
                                                   const Vector &accumulated_slip,
                                                   const CriterionParameters &criterion,
                                                   const Vector &nodal_index)
    {
      const Space &space = discretization.space;
      const NodalValues index = space.expand(nodal_index);
      const NodalValues kappa = space.expand(accumulated_slip);
      std::vector<std::vector<double>> result(space.cells.size(),
                                              std::vector<double>(space.points_per_cell));
      discretization.assembler.visit_points(
          space.expand(x), [&](const PointState &point) {
            const double own =
                index_at(discretization, criterion, point,
                         space.slip_at_point(kappa, point.cell, point.point)[0]);
            if (!std::isnan(own))
              result[point.cell][point.point] =
                  own - space.slip_at_point(index, point.cell, point.point)[0];
          });
      return result;
    }

    /// At each node of the slip, the largest index in the cells that have the node.
    NodalValues largest_around(const Space &space, const NodalValues &index)
    {
      NodalValues negated(space.n_nodes(), std::numeric_limits<double>::max());
      for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
        const dealii::ArrayView nodes(space.slip_nodes_of(cell), space.nodes_per_cell);
        for (const unsigned int node : nodes)
          for (const unsigned int other : nodes)
            negated[node] = std::min(negated[node], -index[space.slip_of(other)]);
      }
      space.share_minimum(negated);
      std::transform(negated.begin(), negated.end(), negated.begin(), std::negate<>());
      return negated;
    }

    /// The factor by which a criterion's Averaging length ℓ damps the shortest wave that
    /// nodes with the spacing h can carry. It is 1 / (1 + (k ℓ / 2)²) with k = π / h.
    double transmission(const double node_spacing, const double averaging_length)
    {
      return 1 / (1 + std::pow(M_PI * averaging_length / (2 * node_spacing), 2));
    }

    /// The largest difference between the index at a cell's quadrature points and its
    /// mean along one of the cell's axes.
    double variation_along(const Space &space,
                           const NodalValues &index,
                           const unsigned int cell,
                           const unsigned int axis)
    {
      std::vector<double> values(space.points_per_cell);
      for (unsigned int q = 0; q < values.size(); ++q)
        values[q] = space.slip_at_point(index, cell, q)[0];
      keep_variation(space, axis, 1, values);
      return largest_size(values);
    }
  } // namespace

  void check_peaks(const Discretization &discretization,
                   const Vector &x,
                   const Vector &accumulated_slip,
                   const Mask &wanted,
                   Resolution &resolution)
  {
    const Space &space = discretization.space;
    const std::vector<CriterionParameters> &criteria = discretization.parameters.criteria;
    AssertDimension(wanted.size(), criteria.size());
    if (std::count(wanted.begin(), wanted.end(), 1) == 0)
      return;

    const std::vector<Vector> local = local_indices(discretization, x, accumulated_slip);
    for (std::size_t k = 0; k < criteria.size(); ++k) {
      if (wanted[k] == 0)
        continue;
      const double length = criteria[k].averaging_length;
      const Vector mean = discretization.averaged(local[k], length);
      const NodalValues index = space.expand(mean);
      // The index fails at 1. If the state is past that already, the cells are compared
      // with the largest index instead.
      const double limit = std::max(largest_index(space, mean), 1.);
      const NodalValues unaveraged = space.expand(local[k]);
      const NodalValues around = largest_around(space, index);
      const auto differences =
          discrepancies(discretization, x, accumulated_slip, criteria[k], local[k]);

      for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
        const unsigned int *nodes = space.slip_nodes_of(cell);
        const unsigned int highest = *std::max_element(
            nodes, nodes + space.nodes_per_cell, [&](const auto a, const auto b) {
              return index[space.slip_of(a)] < index[space.slip_of(b)];
            });
        const double peak = index[space.slip_of(highest)];
        // `removed` is half of what the averaging has taken off the peak. Where that is
        // much, the averaged index is right only on cells shorter than the averaging
        // length. So it counts as a discrepancy too, as far as the index varies within
        // the cell.
        const double removed =
            std::max(unaveraged[space.slip_of(highest)] - peak, 0.) / 2;
        const double growth =
            peak >= around[highest] - sqrt_epsilon ? singular_growth : hidden_growth;
        for (unsigned int axis = 0; axis < space.dim; ++axis) {
          std::vector<double> variation = differences[cell];
          keep_variation(space, axis, 1, variation);
          const double delta =
              std::max(
                  largest_size(variation),
                  std::min(removed, variation_along(space, unaveraged, cell, axis))) *
              transmission(length_of(space.edge(cell, axis)) / space.degree, length);
          if (peak + growth * delta >= limit)
            resolution.note(cell, axis, delta / limit, space.positions[highest]);
        }
      }
      resolution.conclude(CoarseSpot::Subject::peak, criteria[k].name);
    }
  }
} // namespace kinkband
