#include <kinkband/base/collective.h>
#include <kinkband/case/material_at.h>
#include <kinkband/material/plate.h>
#include <kinkband/mechanics/slip_resistance.h>

namespace kinkband
{
  namespace
  {
    /// The bias of a plate's crush, as a multiple of the crushing strength X. A tension
    /// of about twice the bias, 20 X, would be needed to reverse the crush. The run
    /// already warns of a tension above X.
    constexpr double bias_per_strength = 10;

    /// The accumulated slip κ at the unknown i. It is cut off at zero, because
    /// interpolation onto a new mesh can make it slightly negative.
    double kappa_of(const Vector &accumulated_slip, const unsigned int i)
    {
      return std::max(accumulated_slip.local_element(i), 0.);
    }

    /// The resistance σ(κ) with which a simulated shear test reproduces the material's
    /// `Shear curve`. If the curve τ(γ) was measured in a component with the resistance
    /// ratio r, then κ = r γ and σ = τ / r.
    ResistanceCurve measured_resistance(const MaterialParameters &material,
                                        const MaterialAt &at,
                                        const Triple &point)
    {
      const unsigned int component = material.curve_component;
      const double ratio = material.resistance_ratios[component];
      std::vector<Table::Point> points =
          material.shear_curve.value().resistance(at.shear_modulus(point, component));
      for (auto &[slip, stress] : points) {
        slip *= ratio;
        stress /= ratio;
      }
      return ResistanceCurve(points);
    }
  } // namespace

  /// The hardening within one step. For a node that starts at κ and slips the further
  /// distance d, it sums over the node's Terms
  ///
  ///     force = volume · (σ(κ + d) − σ(κ)),
  ///
  /// together with its integral over d (the work) and its derivative (the slope).
  class SlipResistance::Rises final : public Hardening
  {
  public:
    Rises(const SlipResistance &owner, const Vector &accumulated_slip)
        : starts(owner.space.n_owned() + 1)
    {
      for (unsigned int i = 0; i + 1 < starts.size(); ++i) {
        const unsigned int node = i / owner.space.n_components();
        if (node < owner.space.n_owned_slip_nodes && i == owner.space.slip_of(node))
          for (const auto &[volume, curve] : owner.terms[node]) {
            const double kappa = kappa_of(accumulated_slip, i);
            parts.push_back({volume, curve.get(), kappa, (*curve)(kappa)});
          }
        starts[i + 1] = parts.size();
      }
    }

    bool acts_on(const unsigned int i) const override
    {
      AssertIndexRange(i, starts.size() - 1);
      return starts[i + 1] > starts[i];
    }

    Resistance rise(const unsigned int i, const double distance) const override
    {
      AssertIndexRange(i, starts.size() - 1);
      Resistance sum;
      for (unsigned int k = starts[i]; k < starts[i + 1]; ++k) {
        const auto &[volume, curve, kappa, before] = parts[k];
        const auto after = distance > 0 ? (*curve)(kappa + distance) : before;
        sum.work += volume * (after.integral - before.integral - before.value * distance);
        // If the distance is so small that σ does not change in floating point, use the
        // slope. Otherwise the solver's secant would be zero, however steep the curve is.
        sum.force += volume * (after.value != before.value ? after.value - before.value
                                                           : after.slope * distance);
        sum.slope += volume * after.slope;
      }
      return sum;
    }

  private:
    /// A Term, with the κ and the curve's values at the start of the step.
    struct Part
    {
      double volume;
      const ResistanceCurve *curve;
      double kappa;
      ResistanceCurve::Values before;
    };

    /// The parts of the owned unknown i are the entries [starts[i], starts[i + 1]) of
    /// `parts`.
    std::vector<unsigned int> starts;
    std::vector<Part> parts;
  };

  SlipResistance::SlipResistance(const Space &space, const Parameters &parameters)
      : space(space)
  {
    NodalValues resistances(space.n_nodes() * space.n_components());
    NodalValues frictions = resistances;
    NodalValues viscosities = resistances;
    // Only the materials whose resistance depends on κ get nodal volumes. These have one
    // spare entry, so that they are not empty on a rank without cells: every rank has to
    // call add_curves() for the same materials.
    std::vector<NodalValues> volumes(parameters.materials.size());
    for (unsigned int m = 0; m < volumes.size(); ++m) {
      const MaterialParameters &material = parameters.materials[m];
      has_friction |= material.has_friction();
      if (material.slip_enabled &&
          (material.shear_curve || material.slip_system.is_crush ||
           material.slip_resistance.depends_on_slip()))
        volumes[m].resize(space.n_nodes() + 1);
    }

    on_all_ranks(space.communicator, [&] {
      for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
        const unsigned int m = space.cells[cell].material;
        const MaterialParameters &material = parameters.materials[m];
        for (unsigned int a = 0; a < space.nodes_per_cell; ++a) {
          const double volume = space.nodal_volume(cell, a);
          const unsigned int node = space.slip_nodes_of(cell)[a];
          const Triple &point = space.positions[node];
          resistances[space.slip_of(node)] += volume * material.slip_resistance(point);
          frictions[space.slip_of(node)] += volume * material.friction(point);
          for (unsigned int k = 0; k < space.n_slips; ++k)
            viscosities[space.slip_of(node) + k] +=
                volume * material.viscosity(point) /
                std::pow(material.resistance_ratios[k], 2);
          if (!volumes[m].empty())
            volumes[m][node] += volume;
        }
      }
    });

    initial_weights = space.condense(std::move(resistances));
    friction = space.condense(std::move(frictions));
    viscosity = space.condense(std::move(viscosities));
    // A hanging Q2 node has a negative constraint weight for one of its masters. Where a
    // coefficient is discontinuous, that can make the master's sum negative, so the sums
    // are cut off at zero.
    for (Vector *weights : {&initial_weights, &friction, &viscosity})
      for (double &weight : *weights)
        weight = std::max(weight, 0.);

    if (parameters.is_plate())
      bias = space.zero_vector();
    for (unsigned int m = 0; m < volumes.size(); ++m)
      if (!volumes[m].empty())
        add_curves(parameters.materials[m], std::move(volumes[m]));
  }

  void SlipResistance::add_curves(const MaterialParameters &material, NodalValues volumes)
  {
    space.accumulate(volumes, 1);
    terms.resize(space.n_owned_slip_nodes + 1);
    const MaterialAt at(material, space.dim);
    const bool is_crush = material.slip_system.is_crush;
    const bool is_formula = !is_crush && !material.shear_curve;
    const auto curve_at = [&](const Triple &point) {
      if (is_crush)
        return ResistanceCurve(Crushing(at(point).coefficients).resistance());
      if (material.shear_curve)
        return measured_resistance(material, at, point);
      return ResistanceCurve([formula = material.slip_resistance, point](
                                 const double kappa) { return formula(point, kappa); });
    };
    const bool varies =
        is_formula ? material.slip_resistance.depends_on_space() : at.law_varies;

    on_all_ranks(space.communicator, [&] {
      std::shared_ptr<const ResistanceCurve> curve;
      for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node)
        if (volumes[node] > 0) {
          if (varies || !curve)
            curve = std::make_shared<ResistanceCurve>(curve_at(space.positions[node]));
          terms[node].push_back({volumes[node], curve});
          // For a formula, the constructor has already put σ(0) into the initial weights.
          // For a shear curve or a crush it is added here.
          const unsigned int i = space.slip_of(node);
          const double initial = is_formula ? 0 : volumes[node] * (*curve)(0).value;
          initial_weights.local_element(i) += initial;
          if (is_crush) {
            bias.local_element(i) += bias_per_strength * initial;
            initial_weights.local_element(i) += bias_per_strength * initial;
          }
        }
    });
  }

  Vector SlipResistance::weights(const Vector &accumulated_slip) const
  {
    Vector result = initial_weights;
    for (unsigned int node = 0; node + 1 < terms.size(); ++node) {
      const unsigned int i = space.slip_of(node);
      double &weight = result.local_element(i);
      for (const auto &[volume, curve] : terms[node])
        weight +=
            volume * ((*curve)(kappa_of(accumulated_slip, i)).value - (*curve)(0).value);
      weight = std::max(weight, 0.);
    }
    return result;
  }

  std::shared_ptr<const Hardening>
  SlipResistance::hardening(const Vector &accumulated_slip) const
  {
    return terms.empty() ? nullptr : std::make_shared<Rises>(*this, accumulated_slip);
  }

  void SlipResistance::add_friction(const NodalValues &pressure, Vector &weights) const
  {
    AssertDimension(pressure.size(), space.n_nodes());
    AssertDimension(weights.locally_owned_size(), space.n_owned());
    for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node)
      weights.local_element(space.slip_of(node)) +=
          friction.local_element(space.slip_of(node)) * std::max(pressure[node], 0.);
  }

  void SlipResistance::check_reach(const Vector &accumulated_slip) const
  {
    if (terms.empty())
      return;
    on_all_ranks(space.communicator, [&] {
      for (unsigned int node = 0; node < space.n_owned_slip_nodes; ++node)
        for (const Term &term : terms[node])
          term.curve->check_reach(kappa_of(accumulated_slip, space.slip_of(node)));
    });
  }
} // namespace kinkband
