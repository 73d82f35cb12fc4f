#include <kinkband/material/laws/orthotropic.h>
#include <kinkband/material/plate.h>

#include <cassert>
#include <complex>

namespace kinkband
{
  namespace
  {
    /// The default band width w follows from 1 / w = a X² / (E G) + b / D, where a and b
    /// are these two constants and D is the diameter of the hole. So w is at most a
    /// quarter of the cohesive length E G / X², over which the stress along a band falls,
    /// and at most a third of D.
    constexpr double widths_per_cohesive_length = 4;
    constexpr double widths_per_diameter = 3;

    /// The share of the strength X that a fully crushed band still carries. It keeps the
    /// two parts of a broken plate from losing all stiffness against each other.
    constexpr double residual_strength = 1e-3;

    /// After its minimum, the resistance rises to the residual strength with this
    /// multiple of the softening slope H. See Crushing::resistance().
    constexpr double recovery_slope = 10;

    /// H = w X² / 2G, the slope with which the resistance falls.
    template <typename Scalar>
    Scalar
    softening_modulus(const Scalar &strength, const Scalar &energy, const Scalar &w)
    {
      return w * strength * strength / (2 * energy);
    }

    /// ε = H w² / 8π², the gradient coefficient that gives a band the width w.
    template <typename Scalar>
    Scalar gradient_for(const Scalar &strength, const Scalar &energy, const Scalar &w)
    {
      return softening_modulus(strength, energy, w) * w * w / (8 * M_PI * M_PI);
    }

    /// The parameters of plate_law(), and the laminate's stiffness A that follows from
    /// them. A ply lies in the plane of its axes 1 and 3, since axis 2 of Orthotropic is
    /// the normal m of the layers.
    struct Plate : Orthotropic
    {
      /// Declares a parameter whose value comes from plate_constants(), and not from the
      /// user.
      Symbol constant(const char *name) { return parameter({name, "", Quantity(), ""}); }

      const Symbol cos2 = constant("mean cos 2θ");
      const Symbol sin2 = constant("mean sin 2θ");
      const Symbol cos4 = constant("mean cos 4θ");
      const Symbol sin4 = constant("mean sin 4θ");
      const Symbol cut_fibres = constant("mean |cos θ|");
      const Symbol inverse_diameter = constant("1 / diameter");

      // The reduced stiffnesses Q of a ply in plane stress, and the invariants U of Tsai
      // and Pagano.
      const Symbol Q11 = E1 / (1 - nu13 * nu31);
      const Symbol Q22 = E3 / (1 - nu13 * nu31);
      const Symbol Q12 = nu13 * Q22;
      const Symbol U1 = (3 * (Q11 + Q22) + 2 * Q12 + 4 * G13) / 8;
      const Symbol U2 = (Q11 - Q22) / 2;
      const Symbol U3 = (Q11 + Q22 - 2 * Q12 - 4 * G13) / 8;

      const Symbol A11 = U1 + U2 * cos2 + U3 * cos4;
      const Symbol A22 = U1 - U2 * cos2 + U3 * cos4;
      const Symbol A12 = Q12 + U3 * (1 - cos4);
      const Symbol A66 = G13 + U3 * (1 - cos4);
      const Symbol A16 = U2 * sin2 / 2 + U3 * sin4;
      const Symbol A26 = U2 * sin2 / 2 - U3 * sin4;

      /// The laminate's modulus along s under uniaxial stress, 1 / (A⁻¹)₁₁.
      const Symbol youngs_modulus =
          A11 - (A12 * A12 * A66 - 2 * A12 * A16 * A26 + A16 * A16 * A22) /
                    (A22 * A66 - A26 * A26);

      const Symbol strength =
          parameter({"Crushing strength", "", modulus(),
                     "X, the compressive strength of the laminate without a notch, along "
                     "its 0° direction."});
      const Symbol ply_energy =
          parameter({"Crushing energy", "", Quantity{"N/mm"}.above(0),
                     "The energy that a kink band takes for each area of a 0° ply. The "
                     "laminate's G is this times the mean of |cos θ| over its plies."});
      const Symbol energy = ply_energy * cut_fibres;
      const Symbol band_width = parameter(
          {"Band width", "", Quantity{"mm"}.above(0),
           "The width over which a band is spread. The default is small against E G / X² "
           "and against Mesh/Hole diameter."},
          1 / (widths_per_cohesive_length * strength * strength /
                   (youngs_modulus * energy) +
               widths_per_diameter * inverse_diameter));

      Symbol stiffness() const { return A66; }
    };

    Derivatives differentiate_plate([[maybe_unused]] const unsigned int dim,
                                    const std::vector<Symbol> &arguments,
                                    const Coefficients &c)
    {
      assert(dim == 2 && arguments.size() == n_arguments(2));
      using Number = internal::SecondOrder;
      LawContext context{c, {}};
      const Plate law{{context}};
      const std::vector<Number> variables = internal::independent_variables(arguments);
      const SmallMatrix<2, Number> F{
          {{variables[0], variables[1]}, {variables[2], variables[3]}}};
      const SmallVector<2, Number> crush_gradient{variables[4], variables[5]};
      const Number &crush = variables[slip_argument(2)];

      const auto &s = c.slip_direction;
      const auto [along, across] = plate_frame(F, s);
      const Number e1 = dot(along, times(F, s)) - 1 + crush;
      const Number e2 = dot(across, times(F, std::array<Symbol, 3>{-s[1], s[0], 0})) - 1;
      const Number e6 = dot(across, times(F, s));
      const Number elastic = (law.A11 / 2 * e1 + law.A12 * e2 + law.A16 * e6) * e1 +
                             (law.A22 / 2 * e2 + law.A26 * e6) * e2 +
                             law.A66 / 2 * e6 * e6;
      const Number gradient_term =
          gradient_for(law.strength, law.energy, law.band_width) *
          norm_square(crush_gradient);
      return internal::derivatives_of(elastic, elastic + gradient_term, slip_argument(2));
    }

    /// The index in CoefficientValues::own of the parameter of plate_law() with this
    /// name.
    unsigned int place_of(const std::string &name)
    {
      const auto entries = plate_law().declarations().entries;
      return std::find_if(entries.begin(), entries.end(),
                          [&](const auto &each) { return each.parameter.name == name; })
                 ->entry -
             CoefficientValues::first_own;
    }

    /// The mean of weight(z) exp(i n θ) over the plies. θ is a ply's angle, and z is the
    /// height of its middle, scaled so that the laminate's faces are at ±1.
    template <typename Weight>
    std::complex<double> lamination_parameter(const std::vector<double> &angles,
                                              const int n,
                                              const Weight &weight)
    {
      const double n_plies = angles.size();
      std::complex<double> sum;
      for (std::size_t ply = 0; ply < angles.size(); ++ply)
        sum += weight((2 * ply + 1) / n_plies - 1) *
               std::polar(1., n * angles[ply] * M_PI / 180);
      return sum / n_plies;
    }
  } // namespace

  Law plate_law()
  {
    return {"orthotropic", differentiate_plate, appraise<Plate>, true};
  }

  std::map<std::string, double> plate_constants(const std::vector<double> &angles,
                                                const double hole_diameter)
  {
    assert(!angles.empty());
    const auto evenly = [](double) { return 1.; };
    const std::complex<double> second = lamination_parameter(angles, 2, evenly);
    const std::complex<double> fourth = lamination_parameter(angles, 4, evenly);
    double cut_fibres = 0;
    for (const double angle : angles)
      cut_fibres += std::abs(std::cos(angle * M_PI / 180)) / angles.size();
    return {{"mean cos 2θ", second.real()},
            {"mean sin 2θ", second.imag()},
            {"mean cos 4θ", fourth.real()},
            {"mean sin 4θ", fourth.imag()},
            {"mean |cos θ|", cut_fibres},
            {"1 / diameter", hole_diameter > 0 ? 1 / hole_diameter : 0}};
  }

  bool couples_stretching_to_bending(const std::vector<double> &angles)
  {
    const auto by_height = [](const double z) { return z; };
    return std::abs(lamination_parameter(angles, 2, by_height)) +
               std::abs(lamination_parameter(angles, 4, by_height)) >
           1e-9;
  }

  double plate_modulus(CoefficientValues values)
  {
    LawContext context;
    std::copy(values.own.begin(), values.own.end(), context.coefficients.own.begin());
    return Plate{{context}}.youngs_modulus.value();
  }

  Crushing::Crushing(const CoefficientValues &values)
  {
    static const std::array places{place_of("Crushing strength"),
                                   place_of("Crushing energy"), place_of("mean |cos θ|"),
                                   place_of("Band width")};
    strength = values.own[places[0]];
    energy = values.own[places[1]] * values.own[places[2]];
    band_width = values.own[places[3]];
  }

  double Crushing::gradient_coefficient() const
  {
    return gradient_for(strength, energy, band_width);
  }

  // The crush in the middle of a band is twice its mean, so R reaches zero there while
  // the band still carries X / 2. If R stopped at zero, the band would widen from then
  // on, and take energy without bound. So R falls further, to about −X, where the
  // gradient term keeps the band stable. R then rises to the residual strength
  // (`remainder`), and stays there.
  //
  // The minimum is placed so that the curve encloses equal areas above and below the
  // residual strength. By Maxwell's equal-area rule, the fully crushed band then carries
  // exactly the residual strength.
  std::vector<std::array<double, 2>> Crushing::resistance() const
  {
    const double remainder = residual_strength * strength;
    const double fall = strength - remainder;
    const double H = softening_modulus(strength, energy, band_width);
    const double undershoot = fall * std::sqrt(recovery_slope / (1 + recovery_slope));
    const double lowest = (fall + undershoot) / H;
    return {{0, strength},
            {lowest, remainder - undershoot},
            {lowest + undershoot / (recovery_slope * H), remainder}};
  }
} // namespace kinkband
