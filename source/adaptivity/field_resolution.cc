#include <kinkband/adaptivity/field_resolution.h>
#include <kinkband/base/collective.h>

#include <numeric>
#include <set>
#include <sstream>

namespace kinkband
{
  namespace
  {
    /// The error of interpolation over the formula's deviation. For a random field, the
    /// nodes are then about one correlation length apart.
    constexpr double tolerable_error = 0.15;

    struct Use
    {
      Expression formula;
      std::optional<unsigned int> material; ///< Empty for all.
    };

    std::vector<Use> uses_of_fields(const Parameters &parameters)
    {
      std::vector<Use> uses{{parameters.initial_state.slip, std::nullopt},
                            {parameters.stack.wrinkle.value_or(0), std::nullopt}};
      for (unsigned int index = 0; index < parameters.materials.size(); ++index) {
        const MaterialParameters &m = parameters.materials[index];
        for (const Expression &formula :
             {m.misalignment, m.in_plane_angle, m.slip_direction[0], m.slip_direction[1],
              m.slip_direction[2], m.slip_resistance, m.friction, m.viscosity,
              m.gradient_across.value_or(0)})
          uses.push_back({formula, index});
        for (const auto &[entry, formula] : m.coefficients)
          uses.push_back({formula, index});
      }
      uses.erase(
          std::remove_if(uses.begin(), uses.end(),
                         [](const Use &use) { return use.formula.fields().empty(); }),
          uses.end());
      return uses;
    }

    /// Cells are shrunk towards their first node, to the size of the finest level.
    double relative_error(const Space &space, const Use &use, const unsigned int levels)
    {
      // A resistance that starts from zero shows its variation only after some slip.
      const double kappa = use.formula.depends_on_slip() ? 1e-3 : 0;
      std::vector<double> sums(4); // Of 1, the value, its square and the squared error.
      std::vector<double> nodal(space.nodes_per_cell);
      on_all_ranks(space.communicator, [&] {
        for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
          if (use.material && *use.material != space.cells[cell].material)
            continue;
          const unsigned int *nodes = space.nodes_of(cell);
          const auto value_near = [&](Triple point) {
            const Triple &corner = space.positions[nodes[0]];
            for (unsigned int j = 0; j < space.dim; ++j)
              point[j] = corner[j] + std::ldexp(point[j] - corner[j], -int(levels));
            return use.formula(point, kappa);
          };
          for (unsigned int a = 0; a < nodal.size(); ++a)
            nodal[a] = value_near(space.positions[nodes[a]]);
          for (unsigned int q = 0; q < space.points_per_cell; ++q) {
            const double value = value_near(space.position_of_point(cell, q));
            const double error = std::inner_product(
                nodal.begin(), nodal.end(), &space.values[q * nodal.size()], -value);
            const double weight = space.shapes[space.cells[cell].shape].JxW[q];
            sums[0] += weight;
            sums[1] += weight * value;
            sums[2] += weight * value * value;
            sums[3] += weight * error * error;
          }
        }
      });
      dealii::Utilities::MPI::sum(sums, space.communicator, sums);
      // The last term keeps round-off in a uniform field from counting.
      return std::sqrt(sums[3] /
                       (sums[2] - sums[1] * sums[1] / sums[0] + 1e-12 * sums[2]));
    }
  } // namespace

  std::vector<std::string> unresolved_fields(const Space &space,
                                             const Parameters &parameters)
  {
    std::vector<std::string> warnings;
    std::set<std::string> named;
    for (const Use &use : uses_of_fields(parameters)) {
      const double error = relative_error(space, use, parameters.refinement.levels);
      for (const auto &field : use.formula.fields())
        if (error > tolerable_error && named.insert(field->name).second) {
          std::ostringstream text;
          text << "The mesh is too coarse for field '" << field->name
               << "': its nodes miss " << std::lround(100 * std::min(error, 1.))
               << "% of the variation of the formula at " << use.formula.origin()
               << ". Refine the mesh, or smooth the field.";
          warnings.push_back(text.str());
        }
    }
    return warnings;
  }
} // namespace kinkband
