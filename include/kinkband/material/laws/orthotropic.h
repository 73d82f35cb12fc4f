#pragma once

#include <kinkband/material/make_law.h>

#include <sstream>

namespace kinkband
{
  /// An orthotropic law with the engineering constants of a data sheet. Axis 1 is s,
  /// along the layers or fibres. Axis 2 is their normal m, and axis 3 is perpendicular to
  /// both.
  ///
  /// W is Hooke's energy ½ e·C e in strains that follow the deformed layers. The images
  /// under Fe of the axes 1, 3 and 2 are orthogonalised in this order (Gram–Schmidt). The
  /// logarithms of the three lengths are the normal strains e1, e3 and e2, and the three
  /// coefficients of the orthogonalisation are the shears k12, k13 and k23. See
  /// doc/model.md.
  struct Orthotropic : ElasticLaw
  {
    /// The unit and the range of a modulus.
    static Quantity modulus() { return Quantity{"MPa"}.above(0); }

    const Symbol E1 = parameter({"E1", "", modulus(), "Young's modulus along s."});
    const Symbol E2 = parameter({"E2", "", modulus(), "Young's modulus along m."});
    const Symbol E3 =
        parameter({"E3", "E2", modulus(), "Young's modulus along the third axis."}, E2);
    const Symbol nu12 =
        parameter({"nu12", "", Quantity(),
                   "Poisson's ratio: the contraction along m under a pull along s."});
    const Symbol nu13 =
        parameter({"nu13", "nu12", Quantity(),
                   "The same along the third axis, under a pull along s."},
                  nu12);
    const Symbol nu23 = parameter(
        {"nu23", "", Quantity(), "The same along the third axis, under a pull along m."});
    const Symbol G12 =
        parameter({"G12", "", modulus(), "The shear modulus in the plane of s and m."});
    const Symbol G13 =
        parameter({"G13", "G12", modulus(), "The same for s and the third axis."}, G12);
    const Symbol G23 = parameter(
        {"G23", "E2/(2 + 2*nu23)", modulus(), "The same for m and the third axis."},
        E2 / (2 + 2 * nu23));

    const Symbol nu21 = nu12 * E2 / E1;
    const Symbol nu31 = nu13 * E3 / E1;
    const Symbol nu32 = nu23 * E3 / E2;
    /// The determinant of the 3 × 3 compliance matrix of the normal strains, times E1 E2
    /// E3.
    const Symbol delta =
        1 - nu12 * nu21 - nu13 * nu31 - nu23 * nu32 - 2 * nu21 * nu32 * nu13;

    static constexpr bool is_plane_strain = true;

    Symbol stiffness() const { return G12; }

    /// Checks that the constants give a positive definite stiffness.
    std::string fault() const
    {
      std::ostringstream text;
      const auto exceeds = [&](const char *name, const Symbol &ratio, const char *moduli,
                               const Symbol &quotient) {
        const double bound = std::sqrt(quotient.value());
        if (std::abs(ratio.value()) >= bound)
          text << "|" << name << "| = " << std::abs(ratio.value())
               << " is not below sqrt(" << moduli << ") = " << bound;
        return std::abs(ratio.value()) >= bound;
      };
      if (exceeds("nu12", nu12, "E1/E2", E1 / E2) ||
          exceeds("nu13", nu13, "E1/E3", E1 / E3) ||
          exceeds("nu23", nu23, "E2/E3", E2 / E3))
        return text.str();
      if (!(delta.value() > 0))
        text << "nu12 = " << nu12.value() << ", nu13 = " << nu13.value()
             << " and nu23 = " << nu23.value()
             << " are together too large for E1, E2 and E3";
      else if (!(G23.value() > 0 && std::isfinite(G23.value())))
        text << "nu23 = " << nu23.value() << " gives no positive default for G23";
      return text.str();
    }

    template <int dim, typename Number>
    Number energy(const ElasticState<dim, Number> &state, const Coefficients &c) const
    {
      const Symbol C11 = E1 * (1 - nu23 * nu32) / delta;
      const Symbol C12 = E1 * (nu21 + nu31 * nu23) / delta;
      const Symbol C22 = E2 * (1 - nu13 * nu31) / delta;

      const auto along = times(state.Fe, c.slip_direction);
      const auto across = times(state.Fe, c.slip_normal);
      const Number along_square = norm_square(along);
      const Number e1 = log(along_square) / 2;
      const Number k12 = dot(along, across) / along_square;
      // The three normal strains sum to ln J. In 3D, e3 is subtracted below.
      Number e2 = log(state.J) - e1;

      Number out_of_plane(0);
      if constexpr (dim == 3) {
        const Symbol C13 = E1 * (nu31 + nu21 * nu32) / delta;
        const Symbol C23 = E2 * (nu32 + nu12 * nu31) / delta;
        const Symbol C33 = E3 * (1 - nu12 * nu21) / delta;

        auto third = times(state.Fe, cross(c.slip_direction, c.slip_normal));
        const Number k13 = dot(along, third) / along_square;
        for (int i = 0; i < dim; ++i)
          third[i] -= k13 * along[i];
        const Number third_square = norm_square(third);
        const Number e3 = log(third_square) / 2;
        const Number k23 = dot(third, across) / third_square;
        e2 -= e3;
        out_of_plane = (C13 * e1 + C23 * e2 + C33 / 2 * e3) * e3 + G13 / 2 * k13 * k13 +
                       G23 / 2 * k23 * k23;
      }
      return (C11 / 2 * e1 + C12 * e2) * e1 + C22 / 2 * e2 * e2 + G12 / 2 * k12 * k12 +
             out_of_plane;
    }
  };
} // namespace kinkband
