#pragma once

#include <array>

namespace kinkband
{
  /// The material constants at one point, with the symbols of doc/model.md.
  template <typename Scalar>
  struct BasicCoefficients
  {
    Scalar shear = 0;              ///< C
    Scalar volumetric = 0;         ///< D
    Scalar growth_exponent = 2;    ///< p
    Scalar layer = 0;              ///< α
    Scalar hardening = 0;          ///< β
    Scalar hardening_exponent = 2; ///< r
    Scalar gradient = 0;           ///< ε
    Scalar gradient_exponent = 2;  ///< q
    /// For q ≠ 2, |∇γ|^q is rounded off below this |∇γ|, to have second derivatives.
    Scalar gradient_floor = 0;
    std::array<Scalar, 3> slip_direction{}; ///< s
    std::array<Scalar, 3> slip_normal{};    ///< m

    /// K = C + α, the modulus by which energies and errors are scaled.
    Scalar stiffness() const { return shear + layer; }

    static constexpr unsigned int size = 15;

    /// All members in a fixed order.
    template <typename Self>
    static auto entries(Self &c)
    {
      return std::array{&c.shear,
                        &c.volumetric,
                        &c.growth_exponent,
                        &c.layer,
                        &c.hardening,
                        &c.hardening_exponent,
                        &c.gradient,
                        &c.gradient_exponent,
                        &c.gradient_floor,
                        &c.slip_direction[0],
                        &c.slip_direction[1],
                        &c.slip_direction[2],
                        &c.slip_normal[0],
                        &c.slip_normal[1],
                        &c.slip_normal[2]};
    }
  };

  using CoefficientValues = BasicCoefficients<double>;
} // namespace kinkband
