#include <kinkband/base/collective.h>
#include <kinkband/diagnostics/failure_index.h>
#include <kinkband/diagnostics/ply_at.h>
#include <kinkband/diagnostics/recovery.h>
#include <kinkband/material/plate.h>
#include <kinkband/output/derived_fields.h>

#include <deal.II/base/symmetric_tensor.h>

namespace kinkband
{
  namespace
  {
    /// The quantities that are projected from the quadrature points onto the nodes. The
    /// strains and the layers' rotation are then computed from them at the nodes. The
    /// struct must consist of doubles only, since Recovery treats it as an array.
    template <int dim>
    struct Response
    {
      dealii::Tensor<2, dim> F;
      dealii::SymmetricTensor<2, dim> cauchy_stress;
      dealii::Tensor<1, dim> slip_direction;
      dealii::Tensor<1, dim> slip_normal;
      double stress_across; ///< The Cauchy stress zz in plane strain.
      double J;
      double slip_gradient_norm;
      double resolved_shear_stress;
      double energy_density;
    };

    /// Returns the state with F + γ ŝ ⊗ s in place of F, which removes the crush γ of a
    /// plate. ŝ is the deformed 0° direction of plate_frame(). A band may overlap itself,
    /// with det F ≤ 0, so the full F would give meaningless strains and Cauchy stresses.
    PointState without_crush(PointState state, const Triple &s)
    {
      auto &F = state.arguments;
      const auto along =
          plate_frame(SmallMatrix<2, double>{{{F[0], F[1]}, {F[2], F[3]}}}, s)[0];
      for (unsigned int i = 0; i < 4; ++i)
        F[i] += state.arguments[slip_argument(2)] * along[i / 2] * s[i % 2];
      return state;
    }

    template <int dim>
    Response<dim> response_at(const PointState &state,
                              const unsigned int n_slips,
                              const CoefficientValues &coefficients)
    {
      Response<dim> r;
      dealii::Tensor<2, dim> piola_stress;

      for (unsigned int i = 0; i < dim; ++i) {
        for (unsigned int j = 0; j < dim; ++j) {
          r.F[i][j] = state.arguments[i * dim + j];
          piola_stress[i][j] = state.piola_stress[i * dim + j];
        }

        r.slip_direction[i] = coefficients.slip_direction[i];
        r.slip_normal[i] = coefficients.slip_normal[i];
      }
      r.J = determinant(r.F);
      r.cauchy_stress = symmetrize(piola_stress * transpose(r.F)) * (1 / r.J);
      r.stress_across = state.stress_across / r.J;
      const double *gradients = &state.arguments[dim * dim];
      r.slip_gradient_norm = std::sqrt(
          std::inner_product(gradients, gradients + n_slips * dim, gradients, 0.));
      r.resolved_shear_stress = state.resolved_shear_stresses[0];
      r.energy_density = state.energy_density;
      return r;
    }

    /// Returns the Response at each local node.
    template <int dim>
    std::vector<Response<dim>> recover(const Discretization &discretization,
                                       const NodalValues &x)
    {
      constexpr unsigned int width = sizeof(Response<dim>) / sizeof(double);
      Recovery recovery(discretization, width);
      discretization.assembler.visit_points(x, [&](const PointState &state) {
        const CoefficientValues c = discretization.materials.at(state.cell, state.point);
        const auto response = response_at<dim>(
            discretization.parameters.is_plate() ? without_crush(state, c.slip_direction)
                                                 : state,
            discretization.space.n_slips, c);
        recovery.add(state.cell, state.point,
                     reinterpret_cast<const double *>(&response));
      });
      const NodalValues values = recovery.finish();
      std::vector<Response<dim>> responses(values.size() / width);
      std::copy(values.begin(), values.end(),
                reinterpret_cast<double *>(responses.data()));
      return responses;
    }

    /// The overloads of components() turn a quantity into the numbers that are written.
    std::array<double, 1> components(const double value)
    {
      return {value};
    }

    /// All vectors that are written this way are directions, so they are normalised.
    template <int dim>
    Triple components(const dealii::Tensor<1, dim> &direction)
    {
      const double length = direction.norm();
      Triple result{};
      for (unsigned int j = 0; j < dim && length > 0; ++j)
        result[j] = direction[j] / length;
      return result;
    }

    /// A symmetric tensor in ParaView's order: xx, yy, zz, xy, yz, xz.
    template <int dim>
    std::array<double, 6> components(const dealii::SymmetricTensor<2, dim> &t)
    {
      if constexpr (dim == 2)
        return {t[0][0], t[1][1], 0, t[0][1], 0, 0};
      else
        return {t[0][0], t[1][1], t[2][2], t[0][1], t[1][2], t[0][2]};
    }

    std::array<double, 6> components(const std::array<double, 6> &tensor)
    {
      return tensor;
    }

    template <int dim>
    std::array<double, 6> full_stress(const Response<dim> &r)
    {
      std::array<double, 6> stress = components(r.cauchy_stress);
      stress[2] += r.stress_across;
      return stress;
    }

    /// The angle in degrees from s to the deformed layer F s, within the plane of s and
    /// m. It is positive if it is anticlockwise as seen from +z.
    template <int dim>
    double layer_rotation(const Response<dim> &r)
    {
      const auto &s = r.slip_direction;
      const auto &m = r.slip_normal;
      const dealii::Tensor<1, dim> layer = r.F * s;
      const double handedness = s[0] * m[1] - s[1] * m[0] < -1e-6 ? -1 : 1;
      return handedness * std::atan2(layer * m, layer * s) * 180 / dealii::numbers::PI;
    }

    template <int dim>
    void add_recovered(const Discretization &discretization,
                       const NodalValues &x,
                       std::vector<NodalField> &fields)
    {
      const std::vector<Response<dim>> responses = recover<dim>(discretization, x);
      const auto add = [&](const char *name, const auto &quantity) {
        constexpr unsigned int width =
            std::tuple_size_v<decltype(components(quantity(responses[0])))>;
        NodalValues values(responses.size() * width);
        for (std::size_t node = 0; node < responses.size(); ++node)
          std::copy_n(components(quantity(responses[node])).begin(), width,
                      &values[node * width]);
        fields.push_back({name, width, false, std::move(values)});
      };

      const auto identity = dealii::unit_symmetric_tensor<dim>();
      add("slip_gradient_norm", [](const auto &r) { return r.slip_gradient_norm; });
      add("J", [](const auto &r) { return r.J; });
      add("cauchy_stress", full_stress<dim>);
      add("resolved_shear_stress", [](const auto &r) { return r.resolved_shear_stress; });
      add("green_lagrange_strain", [&](const auto &r) {
        return (symmetrize(transpose(r.F) * r.F) - identity) * 0.5;
      });
      add("euler_almansi_strain", [&](const auto &r) {
        return (identity - invert(symmetrize(r.F * transpose(r.F)))) * 0.5;
      });
      add("layer_direction", [](const auto &r) { return r.F * r.slip_direction; });
      add("layer_rotation", layer_rotation<dim>);
      add("energy_density", [](const auto &r) { return r.energy_density; });
      add("slip_direction", [](const auto &r) { return r.slip_direction; });
      add("slip_normal", [](const auto &r) { return r.slip_normal; });
    }

    /// Copies values from the nodes of the displacement to the nodes of the slip at the
    /// same places, on which the field files are written. `given` has `given_width`
    /// numbers for each node. The first `n_taken` of them are copied, and padded with
    /// zeros to `width`.
    NodalValues from_partners(const Space &space,
                              const NodalValues &given,
                              const unsigned int given_width,
                              const unsigned int n_taken,
                              const unsigned int width)
    {
      Assert(n_taken <= given_width && n_taken <= width, dealii::ExcInternalError());
      NodalValues values(width * space.n_nodes());
      for (std::size_t node = 0; node < space.n_nodes(); ++node)
        std::copy_n(&given[space.partner_of(node) * given_width], n_taken,
                    &values[width * node]);
      return values;
    }

    NodalField displacement_of(const Space &space, const NodalValues &x, const char *name)
    {
      NodalValues values =
          from_partners(space, x, space.n_components(), space.n_displacements, 3);
      // In a section, the uniform strain adds a displacement along z that is linear in x
      // and y. Its unknowns are those of the last node of any cell.
      if (space.is_section() && !space.cells.empty()) {
        const double *strain = &x[3 * space.nodes_of(0)[space.n_cell_nodes() - 1]];
        for (std::size_t node = 0; node < space.n_nodes(); ++node)
          values[3 * node + 2] +=
              dot({strain[0], strain[1], 0},
                  plus_multiple(space.positions[node], -1, space.lower_corner));
      }
      return {name, 3, true, std::move(values)};
    }

    NodalField slip_of(const Space &space,
                       const NodalValues &x,
                       const std::string &name,
                       const unsigned int component = 0)
    {
      NodalValues values(space.n_nodes());
      for (unsigned int node = 0; node < space.n_nodes(); ++node)
        values[node] = space.slip_at(x, node)[component];
      return {name, 1, true, std::move(values)};
    }

    void add_slip_components(const Space &space,
                             const NodalValues &x,
                             std::vector<NodalField> &fields)
    {
      for (unsigned int k = 0; k < slip_components.size(); ++k)
        fields.push_back(
            slip_of(space, x, std::string("slip_") + slip_components[k].name, k));
      NodalValues magnitudes(space.n_nodes());
      for (unsigned int node = 0; node < space.n_nodes(); ++node)
        magnitudes[node] = length_of(space.slip_at(x, node));
      fields.push_back({"slip_magnitude", 1, true, std::move(magnitudes)});
    }

    void add_plies(const Discretization &discretization, std::vector<NodalField> &fields)
    {
      const Space &space = discretization.space;
      NodalValues numbers;
      NodalValues angles;
      on_all_ranks(space.communicator, [&] {
        for (unsigned int cell = 0; cell < space.cells.size(); ++cell)
          for (const std::vector<unsigned int> &subcell : space.subcells) {
            const Ply ply = ply_at(discretization, cell, subcell);
            numbers.push_back(ply.number);
            angles.push_back(ply.angle);
          }
      });
      fields.push_back({"ply", 1, false, std::move(numbers), true});
      fields.push_back({"ply_angle", 1, false, std::move(angles), true});
    }
  } // namespace

  std::vector<NodalField> derive_fields(const StateView &view,
                                        const bool with_critical_mode)
  {
    const Space &space = view.discretization.space;
    const NodalValues x = space.expand(view.state.x);
    std::vector<NodalField> fields;
    fields.push_back(displacement_of(space, x, "displacement"));
    fields.push_back(slip_of(space, x, "slip"));
    fields.push_back(
        slip_of(space, space.expand(view.state.accumulated_slip), "accumulated_slip"));
    (space.n_displacements == 2 ? add_recovered<2>
                                : add_recovered<3>)(view.discretization, x, fields);

    fields.push_back(
        {"layer_pressure", 1, false, layer_pressure(view.discretization, view.state.x)});
    fields.push_back({"slip_resistance", 1, false,
                      nodal_resistance(view.discretization, view.state.x,
                                       view.state.accumulated_slip)});
    if (view.discretization.parameters.is_plate())
      fields.push_back(slip_of(space, x, "crush"));
    if (space.has_separate_slip_nodes()) {
      add_slip_components(
          space, space.expand(view.discretization.scaling.with_true_slip(view.state.x)),
          fields);
      add_plies(view.discretization, fields);
    }
    const std::vector<Vector> indices =
        failure_indices(view.discretization, view.state.x, view.state.accumulated_slip);
    for (std::size_t k = 0; k < indices.size(); ++k)
      fields.push_back(
          slip_of(space, space.expand(indices[k]),
                  "index_" + view.discretization.parameters.criteria[k].name));
    if (!view.discretization.walls.empty())
      fields.push_back(
          {"contact_pressure", 1, false,
           from_partners(
               space, view.discretization.walls.pressure(view.state.x, view.state.time()),
               1, 1, 1)});

    // A state without a mode gets zeros, since ParaView needs the same fields at all
    // times.
    if (with_critical_mode) {
      const NodalValues mode =
          view.critical_mode ? space.expand(*view.critical_mode) : NodalValues(x.size());
      fields.push_back(displacement_of(space, mode, "critical_mode_displacement"));
      fields.push_back(slip_of(space, mode, "critical_mode_slip"));
    }
    return fields;
  }
} // namespace kinkband
