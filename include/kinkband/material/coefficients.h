#pragma once

#include <algorithm>
#include <array>

namespace kinkband
{
  /// The material constants at one point, with the symbols of doc/model.md.
  template <typename Scalar>
  struct BasicCoefficients
  {
    // These four are set for the laws that take the paper's coefficients.
    Scalar shear = 0;           ///< C
    Scalar volumetric = 0;      ///< D
    Scalar growth_exponent = 2; ///< p
    Scalar layer = 0;           ///< α

    Scalar hardening = 0;          ///< β
    Scalar hardening_exponent = 2; ///< r
    Scalar gradient = 0;           ///< ε
    Scalar gradient_exponent = 2;  ///< q
    /// For q ≠ 2, |∇γ|^q is rounded off below this |∇γ|, to have second derivatives.
    Scalar gradient_floor = 0;
    std::array<Scalar, 3> slip_direction{}; ///< s
    std::array<Scalar, 3> slip_normal{};    ///< m

    /// What ε across the layers exceeds ε by.
    Scalar gradient_excess = 0;

    /// A law's own parameters, in the order in which it declares them.
    static constexpr unsigned int max_own = 24;
    std::array<Scalar, max_own> own{};

    /// K = C + α, the stiffness scale of the laws that take the paper's coefficients.
    Scalar stiffness() const { return shear + layer; }

    static constexpr unsigned int first_own = 16;
    static constexpr unsigned int size = first_own + max_own;

    /// All members in a fixed order.
    template <typename Self>
    static auto entries(Self &c)
    {
      std::array<decltype(&c.shear), size> all{&c.shear,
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
                                               &c.slip_normal[2],
                                               &c.gradient_excess};
      for (unsigned int i = 0; i < max_own; ++i)
        all[first_own + i] = &c.own[i];
      return all;
    }

    /// The place of a member among entries().
    unsigned int entry_of(const Scalar &member) const
    {
      const auto all = entries(*this);
      return std::find(all.begin(), all.end(), &member) - all.begin();
    }
  };

  using CoefficientValues = BasicCoefficients<double>;
} // namespace kinkband
