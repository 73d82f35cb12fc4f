#include <kinkband/base/collective.h>
#include <kinkband/base/precision.h>
#include <kinkband/diagnostics/failure_index.h>
#include <kinkband/diagnostics/recovery.h>

#include <deal.II/base/mpi.h>
#include <deal.II/base/symmetric_tensor.h>

#include <limits>

namespace kinkband
{
  namespace
  {
    using LayerStress = dealii::SymmetricTensor<2, 3>;
    constexpr std::size_t stress_width = LayerStress::n_independent_components;

    /// The Cauchy stress P Fᵀ / J in the axes of the deformed layers. Axis 1 is along F
    /// s, axis 2 is along the deformed normal F⁻ᵀ m, and axis 3 is perpendicular to both.
    /// `dim` is the number of displacement components.
    LayerStress stress_along_deformed_layers(const PointState &point,
                                             const unsigned int dim,
                                             const CoefficientValues &c)
    {
      dealii::Tensor<2, 3> F, P;
      F[2][2] = 1;
      P[2][2] = point.stress_across;
      for (unsigned int i = 0; i < dim * dim; ++i) {
        F[i / dim][i % dim] = point.arguments[i];
        P[i / dim][i % dim] = point.piola_stress[i];
      }
      const auto tensor_of = [](const Triple &v) {
        return dealii::Tensor<1, 3>({v[0], v[1], v[2]});
      };
      dealii::Tensor<2, 3> axes;
      axes[0] = F * tensor_of(c.slip_direction);
      axes[1] = tensor_of(c.slip_normal) * invert(F);
      axes[2] = cross_product_3d(axes[1], axes[0]);
      for (unsigned int i = 0; i < 3; ++i)
        axes[i] /= axes[i].norm();
      return symmetrize(axes * P * transpose(axes * F)) / determinant(F);
    }

    /// The values of the `stress_variables` for a criterion's formula. `components` are
    /// the independent entries of a LayerStress, in deal.II's order.
    StressValues stress_values(const double *components, const double kappa)
    {
      LayerStress stress;
      for (unsigned int i = 0; i < stress_width; ++i)
        stress.access_raw_entry(i) = components[i];
      const std::array<double, 3> principal = eigenvalues(stress);
      return {stress[0][0], stress[1][1],       stress[2][2], stress[0][1],
              stress[0][2], stress[1][2],       principal[0], principal[1],
              principal[2], std::max(kappa, 0.)};
    }
  } // namespace

  std::vector<Vector> local_indices(const Discretization &discretization,
                                    const Vector &x,
                                    const Vector &accumulated_slip)
  {
    const Space &space = discretization.space;
    const std::vector<CriterionParameters> &criteria = discretization.parameters.criteria;
    if (criteria.empty())
      return {};

    Recovery recovery(discretization, stress_width);
    discretization.assembler.visit_points(space.expand(x), [&](const PointState &point) {
      const LayerStress stress = stress_along_deformed_layers(
          point, space.n_displacements,
          discretization.materials.at(point.cell, point.point));
      recovery.add(point.cell, point.point, &stress.access_raw_entry(0));
    });
    const NodalValues stresses = recovery.finish();

    std::vector<Vector> indices(criteria.size(), zero_like(x));
    on_all_ranks(space.communicator, [&] {
      for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node) {
        const unsigned int i = space.slip_of(node);
        const StressValues values = stress_values(&stresses[node * stress_width],
                                                  accumulated_slip.local_element(i));
        for (std::size_t k = 0; k < criteria.size() && !space.is_constrained(node); ++k)
          indices[k].local_element(i) =
              criteria[k].index.at_stress(space.positions[node], values);
      }
    });
    return indices;
  }

  std::vector<Vector> failure_indices(const Discretization &discretization,
                                      const Vector &x,
                                      const Vector &accumulated_slip)
  {
    std::vector<Vector> indices = local_indices(discretization, x, accumulated_slip);
    for (std::size_t k = 0; k < indices.size(); ++k)
      indices[k] = discretization.averaged(
          indices[k], discretization.parameters.criteria[k].averaging_length);
    return indices;
  }

  double index_at(const Discretization &discretization,
                  const CriterionParameters &criterion,
                  const PointState &point,
                  const double kappa)
  {
    const Space &space = discretization.space;
    const LayerStress stress = stress_along_deformed_layers(
        point, space.n_displacements,
        discretization.materials.at(point.cell, point.point));
    try {
      return criterion.index.at_stress(space.position_of_point(point.cell, point.point),
                                       stress_values(&stress.access_raw_entry(0), kappa));
    } catch (const InputError &) {
      return not_known;
    }
  }

  double largest_index(const Space &space, const Vector &index)
  {
    AssertDimension(index.locally_owned_size(), space.n_owned());
    double largest = std::numeric_limits<double>::lowest();
    for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node)
      if (!space.is_constrained(node))
        largest = std::max(largest, index.local_element(space.slip_of(node)));
    return dealii::Utilities::MPI::max(largest, space.communicator);
  }
} // namespace kinkband
