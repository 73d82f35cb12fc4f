#include <kinkband/discretization/recovery.h>
#include <kinkband/output/derived_fields.h>

#include <deal.II/base/symmetric_tensor.h>

namespace kinkband
{
  namespace
  {
    /// The quantities that are recovered at the nodes. The others follow from them.
    template <int dim>
    struct Response
    {
      dealii::Tensor<2, dim> F;
      dealii::SymmetricTensor<2, dim> cauchy_stress;
      dealii::Tensor<1, dim> slip_direction;
      dealii::Tensor<1, dim> slip_normal;
      double stress_across; ///< In 2D.
      double J;
      double slip_gradient_norm;
      double resolved_shear_stress;
      double energy_density;
    };

    template <int dim>
    Response<dim> response_at(const PointState &state,
                              const CoefficientValues &coefficients)
    {
      Response<dim> r;
      dealii::Tensor<2, dim> piola_stress;
      dealii::Tensor<1, dim> slip_gradient;
      for (unsigned int i = 0; i < dim; ++i) {
        for (unsigned int j = 0; j < dim; ++j) {
          r.F[i][j] = state.arguments[i * dim + j];
          piola_stress[i][j] = state.piola_stress[i * dim + j];
        }
        slip_gradient[i] = state.arguments[dim * dim + i];
        r.slip_direction[i] = coefficients.slip_direction[i];
        r.slip_normal[i] = coefficients.slip_normal[i];
      }
      r.J = determinant(r.F);
      r.cauchy_stress = symmetrize(piola_stress * transpose(r.F)) * (1 / r.J);
      r.stress_across = state.stress_across / r.J;
      r.slip_gradient_norm = slip_gradient.norm();
      r.resolved_shear_stress = state.resolved_shear_stress;
      r.energy_density = state.energy_density;
      return r;
    }

    template <int dim>
    std::vector<Response<dim>> recover(const Discretization &discretization,
                                       const NodalValues &x)
    {
      constexpr unsigned int width = sizeof(Response<dim>) / sizeof(double);
      Recovery recovery(discretization, width);
      discretization.assembler.visit_points(x, [&](const PointState &state) {
        const auto response =
            response_at<dim>(state, discretization.materials.at(state.cell, state.point));
        recovery.add(state.cell, state.point,
                     reinterpret_cast<const double *>(&response));
      });
      const NodalValues values = recovery.finish();
      std::vector<Response<dim>> responses(values.size() / width);
      std::copy(values.begin(), values.end(),
                reinterpret_cast<double *>(responses.data()));
      return responses;
    }

    std::array<double, 1> components(const double value)
    {
      return {value};
    }

    /// Directions only.
    template <int dim>
    Triple components(const dealii::Tensor<1, dim> &direction)
    {
      const double length = direction.norm();
      Triple result{};
      for (unsigned int j = 0; j < dim && length > 0; ++j)
        result[j] = direction[j] / length;
      return result;
    }

    /// In ParaView's order.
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

    /// In degrees, within the plane of s and m, and anticlockwise seen from +z.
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

    void add_resistance(const StateView &view, std::vector<NodalField> &fields)
    {
      const Discretization &discretization = view.discretization;
      const Space &space = discretization.space;
      NodalValues pressure = layer_pressure(discretization, view.state.x);
      Vector weights = discretization.resistance.weights(view.state.accumulated_slip);
      discretization.resistance.add_friction(pressure, weights);

      NodalValues resistance(space.n_nodes());
      for (unsigned int node = 0; node < space.n_owned_nodes; ++node)
        resistance[node] = weights.local_element(space.slip_of(node)) /
                           discretization.nodal_volumes[node];
      space.distribute(resistance, 1);
      fields.push_back({"layer_pressure", 1, false, std::move(pressure)});
      fields.push_back({"slip_resistance", 1, false, std::move(resistance)});
    }

    NodalField displacement_of(const Space &space, const NodalValues &x, const char *name)
    {
      NodalValues values(3 * space.n_nodes());
      for (std::size_t node = 0; node < space.n_nodes(); ++node)
        std::copy_n(&x[node * space.n_components()], space.dim, &values[3 * node]);
      return {name, 3, true, std::move(values)};
    }

    NodalField slip_of(const Space &space, const NodalValues &x, const char *name)
    {
      NodalValues values(space.n_nodes());
      for (unsigned int node = 0; node < space.n_nodes(); ++node)
        values[node] = x[space.slip_of(node)];
      return {name, 1, true, std::move(values)};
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
    (space.dim == 2 ? add_recovered<2> : add_recovered<3>)(view.discretization, x,
                                                           fields);

    add_resistance(view, fields);
    if (!view.discretization.walls.empty())
      fields.push_back(
          {"contact_pressure", 1, false,
           view.discretization.walls.pressure(view.state.x, view.state.time())});

    // ParaView wants the same fields at all times.
    if (with_critical_mode) {
      const NodalValues mode =
          view.critical_mode ? space.expand(*view.critical_mode) : NodalValues(x.size());
      fields.push_back(displacement_of(space, mode, "critical_mode_displacement"));
      fields.push_back(slip_of(space, mode, "critical_mode_slip"));
    }
    return fields;
  }
} // namespace kinkband
