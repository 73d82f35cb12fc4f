#pragma once

#include <kinkband/material/law.h>
#include <kinkband/material/small_tensor.h>

// A laminate in its own plane, which crushes along its 0° direction s. See doc/plates.md.
//
// At the scale of a plate with a hole, a kink band is a line across which the laminate
// overlaps (Soutis, Fleck and Smith, J. Compos. Mater. 25, 1991). The model spreads that
// line over a small width. Its internal variable, the crush γ, takes the place of the
// slip: it is the shortening along s that is not elastic.
namespace kinkband
{
  /// Returns the rows ŝ and n̂: the orthonormal axes of the deformed plate that
  /// correspond to s and n = z × s. n̂ points along Fn, and ŝ is perpendicular to it. The
  /// frame does not follow Fs, because a band may shorten Fs to zero and even reverse it.
  template <typename Number, typename Scalar>
  SmallMatrix<2, Number> plate_frame(const SmallMatrix<2, Number> &F,
                                     const std::array<Scalar, 3> &s)
  {
    using std::sqrt;
    const auto across = times(F, std::array<Scalar, 3>{-s[1], s[0], 0});
    const Number length = sqrt(norm_square(across));
    const Number x = across[0] / length;
    const Number y = across[1] / length;
    return {{{y, -x}, {x, y}}};
  }

  /// The law of a plate, with the energy ψ = ½ e·A e + ε |∇γ|² in plane stress. With the
  /// plate_frame() (ŝ, n̂), the strains are
  ///
  ///     e = (ŝ·Fs − 1 + γ, n̂·Fn − 1, n̂·Fs).
  ///
  /// A is the in-plane stiffness of classical lamination theory, divided by the
  /// thickness.
  ///
  /// The law's parameters are those of `orthotropic` for one ply, the three that Crushing
  /// needs, and those that plate_constants() computes from the layup.
  Law plate_law();

  /// Computes the parameters of plate_law() that the user does not set, and returns them
  /// by name. They are means of trigonometric functions over the plies, and the inverse
  /// diameter of the hole.
  ///
  /// The plies' angles are in degrees, anticlockwise from s. `hole_diameter` is zero if
  /// there is no hole, or if its size is not known.
  std::map<std::string, double> plate_constants(const std::vector<double> &angles,
                                                double hole_diameter);

  /// Whether stretching a laminate of these plies bends or twists it, which is B ≠ 0 in
  /// lamination theory.
  bool couples_stretching_to_bending(const std::vector<double> &angles);

  /// The laminate's Young's modulus along s. `values` are the coefficients of
  /// plate_law().
  double plate_modulus(CoefficientValues values);

  /// The softening law of a plate at one point, from its strength X, its crushing energy
  /// G and its band width w.
  ///
  /// The resistance R = X − H κ falls with the accumulated crush κ. Together with the
  /// gradient term, that gives a band of the width w = 2 π ℓ, with ℓ² = 2 ε / H. Under
  /// the compressive stress σ, the crush across the band is (X − σ) (1 + cos(x / ℓ)) / H.
  /// So the stress falls linearly with the overlap δ = ∫ γ dx = (X − σ) w / H, and the
  /// band takes the energy X² w / 2H for each unit of area. H is chosen to make that
  /// energy G, and ε to give the width w.
  struct Crushing
  {
    /// `values` are the coefficients of plate_law(), after Law::appraise has filled in
    /// the derived defaults.
    explicit Crushing(const CoefficientValues &values);

    /// The overlap 2G / X at which the stress across a band has fallen to zero.
    double critical_overlap() const { return 2 * energy / strength; }

    double gradient_coefficient() const; ///< ε

    /// R(κ), as pairs of κ and R for a ResistanceCurve.
    std::vector<std::array<double, 2>> resistance() const;

    double strength;   ///< X
    double energy;     ///< G, of the laminate.
    double band_width; ///< w
  };
} // namespace kinkband
