#pragma once

#include <algorithm>
#include <array>

namespace kinkband
{
  /// The material coefficients at one point. The symbols are those of doc/model.md, where
  /// the energy density is
  ///
  ///     ψ = W(Fe) + β |Fp|^r + ε |∇γ|^q.
  ///
  /// `Scalar` is double for plain values, and Symbol while a law is differentiated.
  template <typename Scalar>
  struct BasicCoefficients
  {
    // The coefficients of W in the paper's neo-Hookean laws. They are set only for a
    // PaperLaw.
    Scalar shear = 0;           ///< C
    Scalar volumetric = 0;      ///< D
    Scalar growth_exponent = 2; ///< p
    Scalar layer = 0;           ///< α

    Scalar hardening = 0;          ///< β
    Scalar hardening_exponent = 2; ///< r
    Scalar gradient = 0;           ///< ε
    Scalar gradient_exponent = 2;  ///< q
    /// The regularisation a. For q ≠ 2, |∇γ|^q is replaced by (|∇γ|² + a²)^(q/2) − a^q,
    /// which has second derivatives at ∇γ = 0.
    Scalar gradient_floor = 0;
    std::array<Scalar, 3> slip_direction{}; ///< s
    std::array<Scalar, 3> slip_normal{};    ///< m

    /// ε′ − ε, where ε′ is the `Gradient coefficient across`, which applies to the part
    /// of ∇γ that is perpendicular to s. It is zero if the gradient term is isotropic.
    Scalar gradient_excess = 0;

    /// The most parameters that a law can declare with ElasticLaw::parameter().
    static constexpr unsigned int max_own = 24;
    /// The values of those parameters, in the order in which the law declares them.
    std::array<Scalar, max_own> own{};

    /// K = C + α, the stiffness scale of the laws that take the paper's coefficients.
    Scalar stiffness() const { return shear + layer; }

    /// The index of own[0] in entries(), which is the number of all other coefficients.
    static constexpr unsigned int first_own = 16;
    static constexpr unsigned int size = first_own + max_own;

    /// Pointers to all coefficients of `c`, in a fixed order, so that a coefficient can
    /// be named by an index. `Self` is this class, with or without const.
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

    /// The index in entries() of a coefficient, which must be a member of this very
    /// object.
    unsigned int entry_of(const Scalar &member) const
    {
      const auto all = entries(*this);
      return std::find(all.begin(), all.end(), &member) - all.begin();
    }
  };

  using CoefficientValues = BasicCoefficients<double>;
} // namespace kinkband
