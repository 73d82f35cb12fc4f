#pragma once

#include <kinkband/case/material_at.h>
#include <kinkband/space/space.h>

namespace kinkband
{
  /// The coefficients at every quadrature point of this rank.
  class MaterialField
  {
  public:
    struct Material
    {
      EnergyDensity::Varying varying;
      std::vector<unsigned int> varying_entries;
      MaterialAt::Values uniform;
      /// By these the unknowns exceed the arguments of the law. See SlipScaling.
      std::vector<double> argument_scales;
      bool may_overlap; ///< Whether det F ≤ 0 is allowed, as in the band of a plate.
    };

    MaterialField(const Space &space, const Parameters &parameters);

    const Material &material(const unsigned int index) const { return materials[index]; }

    /// The values of a material's `varying_entries`, for all points of a cell in turn.
    const double *varying_values(const unsigned int cell) const
    {
      return values.data() + first_value[cell];
    }

    CoefficientValues at(unsigned int cell, unsigned int point) const;

    /// The law's stiffness scale.
    double stiffness(const unsigned int cell, const unsigned int point) const
    {
      return stiffnesses[std::size_t(cell) * space.points_per_cell + point];
    }

  private:
    const Space &space;
    std::vector<Material> materials;
    std::vector<std::size_t> first_value; ///< For each cell.
    std::vector<double> values;
    std::vector<double> stiffnesses;
  };
} // namespace kinkband
