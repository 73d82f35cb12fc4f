#include <kinkband/assembly/material_field.h>
#include <kinkband/base/collective.h>

namespace kinkband
{
  namespace
  {
    /// For q ≠ 2, the term |∇γ|^q is regularised below the gradient a = negligible_slip /
    /// diameter (see doc/model.md). With so small a gradient, the slip changes by only
    /// this much across the whole body.
    constexpr double negligible_slip = 1e-4;
  } // namespace

  MaterialField::MaterialField(const Space &space, const Parameters &parameters)
      : space(space)
  {
    std::vector<MaterialAt> formulas;
    for (const MaterialParameters &given : parameters.materials) {
      const MaterialAt &at = formulas.emplace_back(given, space.dim, &parameters.stack);
      Material &material = materials.emplace_back(Material{
          at.varying,
          {},
          at.uniform,
          argument_scales(space.n_displacements, space.n_slips, given.resistance_ratios),
          given.slip_system.is_crush});
      material.uniform.coefficients.gradient_floor =
          negligible_slip / space.bounding_box_diameter;
      for (unsigned int entry = 0; entry < at.varying.size(); ++entry)
        if (at.varying[entry])
          material.varying_entries.push_back(entry);
    }

    on_all_ranks(space.communicator, [&] {
      for (unsigned int cell = 0; cell < space.cells.size(); ++cell) {
        const unsigned int index = space.cells[cell].material;
        first_value.push_back(values.size());
        for (unsigned int q = 0; q < space.points_per_cell; ++q) {
          if (materials[index].varying.none()) {
            stiffnesses.push_back(materials[index].uniform.stiffness);
            continue;
          }
          const MaterialAt::Values here = formulas[index](
              space.position_of_point(cell, q), space.flat_position_of_point(cell, q));
          stiffnesses.push_back(here.stiffness);
          const auto entries = CoefficientValues::entries(here.coefficients);
          for (const unsigned int entry : materials[index].varying_entries)
            values.push_back(*entries[entry]);
        }
      }
    });
  }

  CoefficientValues MaterialField::at(const unsigned int cell,
                                      const unsigned int point) const
  {
    AssertIndexRange(cell, space.cells.size());
    AssertIndexRange(point, space.points_per_cell);
    const Material &own = materials[space.cells[cell].material];
    CoefficientValues c = own.uniform.coefficients;
    if (own.varying_entries.empty())
      return c;
    const auto entries = CoefficientValues::entries(c);
    const double *value = varying_values(cell) + point * own.varying_entries.size();
    for (const unsigned int entry : own.varying_entries)
      *entries[entry] = *value++;
    return c;
  }
} // namespace kinkband
