#pragma once

#include <kinkband/adaptivity/resolution.h>
#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// Estimates how much each cell adds to the relative error of a load. It follows the
  /// dual-weighted residuals of Becker and Rannacher (Acta Numerica 10, 2001), with
  /// errors from recovery in place of the residual and the weight.
  ///
  /// An error of the state x matters as far as the load is sensitive to it. That
  /// sensitivity is a second field z, the dual solution. A cell then adds e(x) e(z),
  /// where e is the root of its StressError. The product has about the size of the true
  /// term, but no sign. So the sum shows where the error comes from, and its order of
  /// magnitude.
  ///
  /// All functions are collective.
  struct LoadError
  {
    /// For the load at the end of the step from `earlier` to x. The dual solution is the
    /// step itself, and the error is divided by the work of the load in it.
    static LoadError
    at_end(const Discretization &discretization, const Vector &earlier, const Vector &x);

    /// For the load at a limit point x, from which the body gives way towards `later`.
    /// The dual solution is the mode φ = later − x.
    ///
    /// The mesh also stiffens that mode, as in a Rayleigh quotient. With the stress σ
    /// along the layers and their direction s, that adds
    ///
    ///     e(φ)² / ∫ |σ| |∇φ s|².
    ///
    /// No mesh can lower the limit point below the load at the first slip, so this term
    /// is at most `inelastic_share`, which is 1 − (load at the first slip) / (limit
    /// load).
    static LoadError at_limit_point(const Discretization &discretization,
                                    const Vector &x,
                                    const Vector &later,
                                    double inelastic_share);

    /// For the index of a criterion in the state x. The caller adds `factor` times
    /// index_sensitivity() to the forces, and solves for `perturbed`. The dual solution
    /// is then (perturbed − x) / factor.
    static LoadError of_index(const Discretization &discretization,
                              const Vector &x,
                              const Vector &perturbed,
                              double factor);

    /// Adds the error of reading a criterion's peak off the nodes, which no residual
    /// shows. It is the worst severity of check_peaks(), and is shared among the cells in
    /// proportion to the squares of their own severities.
    void add_peak(const Resolution &peak);

    /// Leaves out the cells that have been halved `levels` times already.
    void keep_within_levels(const Space &space, unsigned int levels);

    /// Chooses the fewest cells, or rows of a box, that hold most of the error (Dörfler,
    /// SIAM J. Numer. Anal. 33, 1996).
    std::vector<Mark> marks(const Mesh &mesh) const;

    /// What each cell adds to the total, split by the axis along which it would have to
    /// be halved.
    std::vector<Triple> indicators;
    double total = 0;

    /// At a limit point: the relative error of φ in the energy norm, for the summary's
    /// slip_error.
    double mode_error = 0;
  };
} // namespace kinkband
