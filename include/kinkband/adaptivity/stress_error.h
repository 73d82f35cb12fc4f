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
    /// Estimates the error of the change from the state `from` to the state `to`.
    /// Collective.
    StressError(const Discretization &discretization,
                const Vector &from,
                const Vector &to);

    /// For each cell and each of its axes, the part of the squared error that varies
    /// along that axis. A simplex has all of it in the first entry.
    std::vector<Triple> squares;

    // The other members are integrals over the whole body. Δ is the change from `from` to
    // `to`, and P, τ and σ are the stresses in the state `from`.

    /// ∫ P : ΔF, the work of the stress in the change.
    double work = 0;

    /// ∫ |τ · Δγ|, the work of the resolved shear stresses on the slip.
    double slip_work = 0;
    /// ∫ |σ| |ΔF s|², which is twice the work of the stress σ along the layers as they
    /// turn.
    double turning_work = 0;
    /// ∫ ΔP : ΔF − Δτ · Δγ + 2 ε |Δ∇γ|², the second variation of the stored energy.
    double second_variation = 0;
  };

  /// The secant modulus m with which the gradient term of the energy is written as a
  /// square: ε |∇γ|^q = m |∇γ|², so m = ε |∇γ|^(q−2). For q ≠ 2, |∇γ| is kept off zero as
  /// in the energy. `gradient` points to the `dim` components of ∇γ.
  double slip_gradient_modulus(const CoefficientValues &c,
                               const double *gradient,
                               unsigned int dim);
} // namespace kinkband
