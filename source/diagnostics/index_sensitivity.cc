#include <kinkband/base/precision.h>
#include <kinkband/diagnostics/failure_index.h>
#include <kinkband/diagnostics/index_sensitivity.h>

namespace kinkband
{
  namespace
  {
    /// A node counts towards the peak if its index is within this fraction of the
    /// maximum.
    constexpr double competing_share = 0.05;

    /// Returns the weight w for which a change δf of the unaveraged index changes the
    /// peak by the relative amount ∫ w δf. Before the averaging, w is proportional to the
    /// excess of the index over (1 − competing_share) · peak, and ∫ w = 1 / peak. Like
    /// the index, w is stored in the place of the first slip component.
    NodalValues peak_weights(const Discretization &discretization,
                             const Vector &index,
                             const double averaging_length)
    {
      const Space &space = discretization.space;
      const double peak = largest_index(space, index);
      Vector weights = zero_like(index);
      double integral = 0;
      for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node) {
        const unsigned int i = space.slip_of(node);
        weights.local_element(i) =
            std::max(index.local_element(i) - (1 - competing_share) * peak, 0.);
        integral += weights.local_element(i) * discretization.nodal_volumes[node];
      }
      weights /= peak * dealii::Utilities::MPI::sum(integral, space.communicator);
      // The averaging operator A is self-adjoint, so ∫ w A(δf) = ∫ A(w) δf.
      return space.expand(discretization.averaged(weights, averaging_length));
    }
  } // namespace

  Vector index_sensitivity(const Discretization &discretization,
                           const std::size_t k,
                           const Vector &earlier,
                           const Vector &x,
                           const Vector &accumulated_slip)
  {
    const Space &space = discretization.space;
    AssertIndexRange(k, discretization.parameters.criteria.size());
    const CriterionParameters &criterion = discretization.parameters.criteria[k];
    const NodalValues weights = peak_weights(
        discretization, failure_indices(discretization, x, accumulated_slip)[k],
        criterion.averaging_length);
    const NodalValues nodal = space.expand(x);
    const NodalValues kappa = space.expand(accumulated_slip);
    const NodalValues step = space.expand(plus_multiple(x, -1, earlier));

    // Only the cells in which the weight is not zero are visited.
    Mask cells(space.cells.size());
    for (unsigned int cell = 0; cell < cells.size(); ++cell)
      for (unsigned int a = 0; a < space.nodes_per_cell; ++a)
        cells[cell] |= weights[space.slip_of(space.slip_nodes_of(cell)[a])] != 0 ? 1 : 0;

    std::vector<double> unchanged(space.cells.size() * space.points_per_cell);
    discretization.assembler.visit_points(
        nodal,
        [&](const PointState &p) {
          unchanged[p.cell * space.points_per_cell + p.point] =
              index_at(discretization, criterion, p,
                       space.slip_at_point(kappa, p.cell, p.point)[0]);
        },
        &cells);

    // The derivatives of the index by F and γ are forward differences. Adding a linear
    // displacement changes one entry of F by `increment` at all quadrature points at
    // once, and adding a uniform slip does so for one component of γ. differentiate()
    // takes such a `changed` state, and calls add(point, derivative · w · JxW) for each
    // point. `slip` is the component of γ that was changed, if one was.
    const double increment = 100 * sqrt_epsilon;
    const auto differentiate = [&](const NodalValues &changed,
                                   const std::optional<unsigned int> slip,
                                   const auto &add) {
      const auto visit = [&](const PointState &p) {
        double accumulated = space.slip_at_point(kappa, p.cell, p.point)[0];
        if (const Triple flow = space.slip_at_point(step, p.cell, p.point);
            slip && length_of(flow) > 0)
          accumulated += increment * flow[*slip] / length_of(flow);
        const double change = index_at(discretization, criterion, p, accumulated) -
                              unchanged[p.cell * space.points_per_cell + p.point];
        if (!std::isnan(change))
          add(p, change / increment * space.slip_at_point(weights, p.cell, p.point)[0] *
                     space.shapes[space.cells[p.cell].shape].JxW[p.point]);
      };
      discretization.assembler.visit_points(changed, visit, &cells);
    };

    NodalValues forces(nodal.size());
    const unsigned int n = space.nodes_per_cell;
    const unsigned int width = space.n_components();
    for (unsigned int i = 0; i < space.n_displacements; ++i)
      for (unsigned int j = 0; j < space.dim; ++j) {
        NodalValues changed = nodal;
        for (unsigned int cell = 0; cell < cells.size(); ++cell)
          for (const unsigned int node : dealii::ArrayView(space.nodes_of(cell), n))
            changed[node * width + i] =
                nodal[node * width + i] + increment * space.positions[node][j];
        differentiate(
            changed, std::nullopt, [&](const PointState &p, const double slope) {
              const Space::CellGeometry &shape = space.shapes[space.cells[p.cell].shape];
              for (unsigned int a = 0; a < n; ++a)
                forces[space.nodes_of(p.cell)[a] * width + i] +=
                    slope * shape.gradients[(p.point * n + a) * space.dim + j];
            });
      }
    for (unsigned int c = 0; c < space.n_slips; ++c) {
      NodalValues changed = nodal;
      for (unsigned int cell = 0; cell < cells.size(); ++cell)
        for (const unsigned int node : dealii::ArrayView(space.slip_nodes_of(cell), n))
          changed[space.slip_of(node) + c] = nodal[space.slip_of(node) + c] + increment;
      differentiate(changed, c, [&](const PointState &p, const double slope) {
        for (unsigned int a = 0; a < n; ++a)
          forces[space.slip_of(space.slip_nodes_of(p.cell)[a]) + c] +=
              slope * space.values[p.point * n + a];
      });
    }
    return space.condense(std::move(forces));
  }
} // namespace kinkband
