#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/discretization/space.h>
#include <kinkband/material/energy_density.h>

namespace kinkband
{
  /// The coefficients at every quadrature point of this rank.
  class MaterialField
  {
  public:
    MaterialField(const Space &space, const Parameters &parameters);

    const CoefficientValues &at(const unsigned int cell, const unsigned int point) const
    {
      const Entry &entry = entries[cell];
      return coefficients[entry.first + point * entry.stride];
    }

    const EnergyDensity::Varying &varying(const unsigned int material) const
    {
      return varying_coefficients[material];
    }

  private:
    struct Entry
    {
      std::size_t first;
      unsigned int stride; ///< Zero in a uniform material.
    };

    std::vector<EnergyDensity::Varying> varying_coefficients;
    std::vector<Entry> entries;
    std::vector<CoefficientValues> coefficients;
  };
} // namespace kinkband
