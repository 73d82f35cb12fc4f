#include <kinkband/base/collective.h>
#include <kinkband/case/slip_system.h>
#include <kinkband/discretization/material_field.h>

namespace kinkband
{
  namespace
  {
    /// The coefficients, with read(expression) for each that is a plain expression.
    template <typename Scalar, typename Read>
    BasicCoefficients<Scalar> read_scalars(const MaterialParameters &material,
                                           const Read &read)
    {
      BasicCoefficients<Scalar> c;
      c.shear = read(material.shear_coefficient);
      c.volumetric = read(material.volumetric_coefficient);
      c.growth_exponent = read(material.growth_exponent);
      c.layer = read(material.layer_coefficient);
      c.hardening = read(material.hardening_coefficient);
      c.hardening_exponent = read(material.hardening_exponent);
      c.gradient = read(material.gradient_coefficient);
      c.gradient_exponent = read(material.gradient_exponent);
      return c;
    }

    EnergyDensity::Varying find_varying(const MaterialParameters &material)
    {
      const auto varies = [](const Expression &e) {
        return e.depends_on_space() ? 1 : 0;
      };
      auto flags = read_scalars<int>(material, varies);
      int system_varies = 0;
      for (unsigned int j = 0; j < 3; ++j)
        system_varies |=
            varies(material.slip_direction[j]) | varies(material.slip_normal[j]);
      flags.slip_direction.fill(system_varies);
      flags.slip_normal.fill(system_varies);

      EnergyDensity::Varying varying;
      const auto entries = BasicCoefficients<int>::entries(flags);
      for (unsigned int i = 0; i < entries.size(); ++i)
        varying[i] = *entries[i] != 0;
      return varying;
    }

    CoefficientValues
    evaluate(const MaterialParameters &material, const Triple &point, const double length)
    {
      auto c =
          read_scalars<double>(material, [&](const Expression &e) { return e(point); });
      const SlipSystem system = slip_system_at(material, point);
      c.slip_direction = system.direction;
      c.slip_normal = system.normal;
      c.gradient_floor = 1e-4 / length;
      return c;
    }
  } // namespace

  MaterialField::MaterialField(const Space &space, const Parameters &parameters)
  {
    for (const MaterialParameters &material : parameters.materials)
      varying_coefficients.push_back(find_varying(material));

    on_all_ranks(space.communicator, [&] {
      std::map<unsigned int, std::size_t> uniform;
      for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
        const unsigned int material = space.cells[cell].material;
        const auto add_point = [&](const unsigned int q) {
          const Triple point =
              space.position(cell, &space.values[q * space.nodes_per_cell]);
          coefficients.push_back(
              evaluate(parameters.materials[material], point, space.diameter));
        };

        if (varying(material).any()) {
          entries.push_back({coefficients.size(), 1});
          for (unsigned int q = 0; q < space.points_per_cell; ++q)
            add_point(q);
        } else {
          const auto [known, is_new] = uniform.try_emplace(material, coefficients.size());
          entries.push_back({known->second, 0});
          if (is_new)
            add_point(0);
        }
      }
    });
  }
} // namespace kinkband
