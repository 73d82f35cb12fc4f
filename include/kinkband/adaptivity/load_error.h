#pragma once

#include <kinkband/adaptivity/resolution.h>
#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// Estimates how much each cell adds to the relative error of a load, by dual-weighted
  /// residuals (Becker and Rannacher, Acta Numerica 10, 2001).
  ///
  /// An error of the state x matters as far as the load is sensitive to it. That
  /// sensitivity is a second field z, the dual solution. A cell then adds e(x) e(z),
  /// where e is the root of its StressError. The product bounds the true term in size,
  /// but has no sign. So the sum shows where the error comes from, and its order of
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
    /// The dual solution is that mode φ. The error has a second term e(φ)² / ∫ |σ| |∇φ
    /// s|², by which the mesh stiffens the mode, as in a Rayleigh quotient. It dominates
    /// where the limit point is near to a bifurcation. No mesh can lower the limit point
    /// below the load at which the layers begin to slip, so that term is at most the
    /// `inelastic_share` of the load. See Findings::inelastic_share().
    static LoadError at_limit_point(const Discretization &discretization,
                                    const Vector &x,
                                    const Vector &later,
                                    double inelastic_share);

    /// For the index of a criterion in the state x. Under `factor` times the
    /// index_sensitivity() as further forces, x becomes `perturbed`.
    static LoadError of_index(const Discretization &discretization,
                              const Vector &x,
                              const Vector &perturbed,
                              double factor);

    /// Adds the error of reading a criterion's peak off the nodes, which no residual
    /// shows. It is the worst severity of check_peaks(), and is shared among the cells in
    /// proportion to the squares of theirs.
    void add_peak(const Resolution &peak);

    /// Leaves out the cells that have been halved `levels` times already.
    void keep_within_levels(const Space &space, unsigned int levels);

    /// Chooses the fewest cells, or rows of a box, that hold most of the error (Dörfler,
    /// SIAM J. Numer. Anal. 33, 1996).
    std::vector<Mark> marks(const Mesh &mesh) const;

    /// For each cell and each of its axes. See StressError::squares.
    std::vector<Triple> indicators;
    double total = 0;

    /// The relative error of the dual solution itself, in the energy norm.
    double mode_error = 0;
  };
} // namespace kinkband
