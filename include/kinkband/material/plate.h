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
  /// The unit vectors that s and n = z × s turn into. They turn with Fn, since a band may
  /// shorten Fs to nothing, and beyond.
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

  /// The energy ½ e·A e + ε |∇γ|² in plane stress. With the plate_frame() (ŝ, n̂), the
  /// strains are
  ///
  ///     e = (ŝ·Fs − 1 + γ, n̂·Fn − 1, n̂·Fs),
  ///
  /// and A is the stiffness of classical lamination theory, over the thickness.
  ///
  /// The law has the parameters of `orthotropic` for the ply, those of the Crushing, and
  /// the ones that plate_constants() gives.
  Law plate_law();

  /// The values of those parameters of plate_law() that no user sets, by their names. The
  /// plies' angles are in degrees, anticlockwise from s. The diameter of the hole is zero
  /// if there is none, or if it is not known.
  std::map<std::string, double> plate_constants(const std::vector<double> &angles,
                                                double hole_diameter);

  /// Whether stretching a laminate of these plies bends or twists it, which is B ≠ 0 in
  /// lamination theory.
  bool couples_stretching_to_bending(const std::vector<double> &angles);

  /// Young's modulus along s, for values of plate_law().
  double plate_modulus(CoefficientValues values);

  /// How a plate crushes at one point.
  ///
  /// The resistance R = X − H κ falls with the accumulated crush κ. Together with the
  /// gradient term, that gives a band of the width w = 2 π ℓ, with ℓ² = 2 ε / H. Under
  /// the stress σ its crush is (X − σ) (1 + cos(x / ℓ)) / H. So the stress falls linearly
  /// with the overlap δ = ∫ γ dx = (X − σ) w / H, and the band takes the energy X² w / 2H
  /// for each area. H is chosen to make that G.
  struct Crushing
  {
    /// For values of plate_law(), with their derived defaults filled in.
    explicit Crushing(const CoefficientValues &values);

    /// The overlap at which a band carries nothing any more.
    double critical_overlap() const { return 2 * energy / strength; }

    double gradient_coefficient() const; ///< ε

    /// R(κ), as pairs of κ and R for a ResistanceCurve.
    std::vector<std::array<double, 2>> resistance() const;

    double strength;   ///< X
    double energy;     ///< G, of the laminate.
    double band_width; ///< w
  };
} // namespace kinkband
