#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/material/energy_density.h>

namespace kinkband
{
  /// Evaluates a material's formulas. Those that are uniform are evaluated once.
  class MaterialAt
  {
  public:
    /// Throws InputError where uniform values are impossible.
    MaterialAt(const MaterialParameters &material,
               unsigned int dimension,
               const Stack *stack = nullptr);

    struct Values
    {
      CoefficientValues coefficients;
      double stiffness = 0;
    };

    /// Throws InputError where the slip system or the law's constants are impossible.
    /// The flat position is needed with a stack.
    Values operator()(const Triple &point, const Triple &flat = {}) const;

    /// The stiffness of the unstrained law against the shear of one of the
    /// slip_components: G12 for the first, and G13 for the second.
    double shear_modulus(const Triple &point, unsigned int component) const;

    /// The same against its stiffest stretch.
    double largest_modulus(const Triple &point) const;

    struct ModuliAcross
    {
      double stretching; ///< Against a change of the layers' spacing.
      double shearing;   ///< Against shear in the plane across s. It is zero in 2D.
    };

    /// The same for the strains across s. A section has a law of three dimensions.
    ModuliAcross moduli_across(const Triple &point, unsigned int law_dimension) const;

    EnergyDensity::Varying varying;
    bool law_varies = false;
    /// Valid in the entries that do not vary.
    Values uniform;

  private:
    Derivatives at_rest(const Triple &point, unsigned int law_dimension) const;
    /// The normalised Slip direction and Slip normal.
    std::array<Triple, 2> given_axes(const Triple &point) const;
    void
    set_slip_system(const Triple &point, const Triple &flat, CoefficientValues &c) const;
    void appraise(const Triple &point, Values &values) const;
    std::string place(const Triple &point) const;

    const MaterialParameters &material;
    const unsigned int dimension;
    const Stack *stack;
    bool system_varies = false;
  };
} // namespace kinkband
