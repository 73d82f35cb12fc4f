#pragma once

#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// Estimates the error of a change of state in the energy norm, by recovery
  /// (Zienkiewicz and Zhu, Int. J. Numer. Meth. Eng. 24, 1987).
  ///
  /// Let δ be the difference between a quantity at the quadrature points and its
  /// Recovery. The squared error of a cell is ∫ δP : δF − δτ · δγ + 2 ε |δ∇γ|², for the
  /// changes of the stress P, the resolved shear stresses τ, and the strains F, γ and ∇γ.
  /// Pairing stresses with strains weighs each by the law's own stiffness, which differs
  /// thirtyfold between the directions of a ply. So the estimate sees locking, as a
  /// stress that oscillates within the cells.
  struct StressError
  {
    /// For the change from one state to another. Collective.
    StressError(const Discretization &discretization,
                const Vector &from,
                const Vector &to);

    /// For each cell and each of its axes, the part of the squared error that varies
    /// along that axis. A simplex has all of it in the first entry.
    std::vector<Triple> squares;

    // The rest are integrals over the body, with the stresses of the state `from`.

    double work = 0;      ///< ∫ P : ΔF
    double slip_work = 0; ///< ∫ |τ · Δγ|
    /// ∫ |σ| |ΔF s|², which is twice the work of the stress σ along the layers as they
    /// turn.
    double turning_work = 0;
    /// ∫ ΔP : ΔF − Δτ · Δγ + 2 ε |Δ∇γ|², the second variation of the stored energy.
    double second_variation = 0;
  };

  /// The modulus that makes the term ε |∇γ|^q of the energy a square, at this ∇γ.
  double slip_gradient_modulus(const CoefficientValues &c,
                               const double *gradient,
                               unsigned int dim);
} // namespace kinkband
