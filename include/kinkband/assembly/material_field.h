#pragma once

#include <kinkband/case/material_at.h>
#include <kinkband/space/space.h>

#include <deal.II/base/exceptions.h>

namespace kinkband
{
  /// The material coefficients at every quadrature point of this rank. The formulas of
  /// the case are evaluated once for each mesh. Only the coefficients that vary in space
  /// are stored point by point.
  class MaterialField
  {
  public:
    /// What all points of one material have in common.
    struct Material
    {
      /// Flags the coefficients that vary in space, in the order of
      /// BasicCoefficients::entries().
      EnergyDensity::Varying varying;
      /// The indices of those flags, in ascending order.
      std::vector<unsigned int> varying_entries;
      /// The values of the coefficients that do not vary.
      MaterialAt::Values uniform;
      /// For each argument of ψ, the factor by which its scaled value in the solver
      /// exceeds its true value. See SlipScaling.
      std::vector<double> argument_scales;
      bool may_overlap; ///< Whether det F ≤ 0 is allowed, as in the band of a plate.
    };

    /// Throws an InputError where a formula gives impossible values. Collective.
    MaterialField(const Space &space, const Parameters &parameters);

    /// `index` counts the Parameters::materials.
    const Material &material(const unsigned int index) const { return materials[index]; }

    /// The values of the varying coefficients on a cell, as [point][index into
    /// Material::varying_entries].
    const double *varying_values(const unsigned int cell) const
    {
      AssertIndexRange(cell, first_value.size());
      return values.data() + first_value[cell];
    }

    /// All coefficients at a quadrature point.
    CoefficientValues at(unsigned int cell, unsigned int point) const;

    /// The modulus by which energies and errors are scaled at a quadrature point. It is
    /// about the shear modulus. See Appraisal::stiffness.
    double stiffness(const unsigned int cell, const unsigned int point) const
    {
      AssertIndexRange(cell, space.cells.size());
      AssertIndexRange(point, space.points_per_cell);
      return stiffnesses[std::size_t(cell) * space.points_per_cell + point];
    }

  private:
    const Space &space;
    std::vector<Material> materials;
    /// For each cell, where its part of `values` starts.
    std::vector<std::size_t> first_value;
    std::vector<double> values;
    std::vector<double> stiffnesses;
  };
} // namespace kinkband
