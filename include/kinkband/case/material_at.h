#pragma once

#include <kinkband/case/parameters.h>
#include <kinkband/material/energy_density.h>

namespace kinkband
{
  /// Gives the numerical values of a material's coefficients at a point of the undeformed
  /// body, including the unit vectors s and m of its slip system.
  ///
  /// MaterialParameters holds each coefficient as a formula. The constructor evaluates
  /// the formulas that do not depend on position, and operator() evaluates the others.
  /// The object keeps references to the material and the stack.
  class MaterialAt
  {
  public:
    /// Without a `stack`, the Layup and the Wrinkle do not turn s and m. Throws an
    /// InputError if the coefficients that do not depend on position are inadmissible.
    MaterialAt(const MaterialParameters &material,
               unsigned int dimension,
               const Stack *stack = nullptr);

    struct Values
    {
      CoefficientValues coefficients;
      double stiffness = 0; ///< The modulus that scales energies and errors.
    };

    /// Returns the values at `point`. `flat` is the position of that point without the
    /// Wrinkle, and is needed only if a stack was given. Throws an InputError if s and m
    /// are not perpendicular there, or if the law's constants describe no stable
    /// material.
    Values operator()(const Triple &point, const Triple &flat = {}) const;

    /// The elastic shear modulus of the undeformed material: G12 for `component` 0, and
    /// G13 for `component` 1. These are the first two of the slip_components.
    double shear_modulus(const Triple &point, unsigned int component) const;

    /// The largest modulus of the undeformed material: the maximum of ∂²ψ/∂F_ij² over all
    /// i and j, where ψ is the energy density and the axes are those of the layers.
    double largest_modulus(const Triple &point) const;

    /// The moduli of the undeformed material for strains in the plane perpendicular to
    /// the slip direction s.
    struct ModuliAcross
    {
      double stretching; ///< Against a change of the layers' spacing.
      double shearing;   ///< Against shear in that plane (G23). Zero in plane strain.
    };

    /// Returns those two moduli at a point. `law_dimension` is the number of displacement
    /// components: 2 in plane strain, and 3 both in 3D and in a 2D section through a
    /// laminate.
    ModuliAcross moduli_across(const Triple &point, unsigned int law_dimension) const;

    /// Flags the entries of CoefficientValues::entries() that depend on position.
    EnergyDensity::Varying varying;

    /// Whether any constant of the elastic law depends on position.
    bool law_varies = false;

    /// The values that are the same everywhere. An entry that is flagged in `varying` has
    /// no meaning here, and neither has the stiffness if `law_varies`.
    Values uniform;

  private:
    /// The energy density and its derivatives at F = I without slip, in axes in which s
    /// is along x and m is along y.
    Derivatives at_rest(const Triple &point, unsigned int law_dimension) const;

    /// Returns {s, m} from the entries Slip direction and Slip normal, made orthonormal,
    /// before any angle has turned them.
    std::array<Triple, 2> given_axes(const Triple &point) const;

    /// Sets s and m in `c`: the given_axes(), turned by the Misalignment, by the ply's
    /// angle and by the Wrinkle.
    void
    set_slip_system(const Triple &point, const Triple &flat, CoefficientValues &c) const;

    /// Lets the law fill in its derived constants and its stiffness scale. Throws an
    /// InputError if the law rejects the constants.
    void appraise(const Triple &point, Values &values) const;

    /// The text " at (x, y)" for an error message.
    std::string place(const Triple &point) const;

    const MaterialParameters &material;
    const unsigned int dimension;
    const Stack *stack;
    bool system_varies = false; ///< Whether s or m depends on position.
  };

  /// The coefficients of parameters.materials[index] at the first vertex of its first
  /// cell, or of the mesh if it has no cells. They serve where one value has to stand for
  /// a material whose constants may depend on position.
  CoefficientValues typical_coefficients(const Parameters &parameters, std::size_t index);
} // namespace kinkband
