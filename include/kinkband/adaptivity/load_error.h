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
  /// where e is the square root of the cell's StressError. The product has about the size
  /// of the cell's true contribution, but no sign. So the sum shows where the error comes
  /// from, and its order of magnitude.
  ///
  /// All functions are collective.
  struct LoadError
  {
    /// The error of the load at the end of the step from `earlier` to x. The dual
    /// solution is the change of state in that step. Dividing by the work that the load
    /// does in the step makes the error relative.
    static LoadError
    at_end(const Discretization &discretization, const Vector &earlier, const Vector &x);

    /// The error of the load at a limit point x, from which the body gives way towards
    /// `later`. The dual solution is the failure mode φ = later − x.
    ///
    /// The mesh also makes that mode too stiff, which raises the limit load as in a
    /// Rayleigh quotient. With the stress σ along the layers and their direction s, that
    /// adds a term proportional to
    ///
    ///     e(φ)² / ∫ |σ| |∇φ s|².
    ///
    /// No mesh can lower the limit point below the load at the first slip, so this term
    /// is at most `inelastic_share`, which is 1 − (load at the first
    /// slip) / (limit load).
    static LoadError at_limit_point(const Discretization &discretization,
                                    const Vector &x,
                                    const Vector &later,
                                    double inelastic_share);

    /// The relative error of a criterion's index in the state x. The caller adds `factor`
    /// times index_sensitivity() to the forces, and solves for the state `perturbed`. The
    /// dual solution is then (perturbed − x) / factor.
    static LoadError of_index(const Discretization &discretization,
                              const Vector &x,
                              const Vector &perturbed,
                              double factor);

    /// Adds the error of reading a criterion's peak off the nodes, which the
    /// dual-weighted estimate does not contain. `peak` is the result of check_peaks() for
    /// that criterion. Its worst severity is added to the total, and is shared among the
    /// cells in proportion to the squares of their own severities.
    void add_peak(const Resolution &peak);

    /// Sets the indicators to zero along the axes on which a cell has been halved
    /// `levels` times already. The total is then the part of the error that can still be
    /// refined.
    void keep_within_levels(const Space &space, unsigned int levels);

    /// Marks the fewest cells that hold 80% of the error (Dörfler, SIAM J. Numer. Anal.
    /// 33, 1996). In a box that is refined by rows of cells, it marks whole rows.
    std::vector<Mark> marks(const Mesh &mesh) const;

    /// What each of Space::cells adds to the total, split by the cell's axis that would
    /// have to be halved to reduce it.
    std::vector<Triple> indicators;

    /// The sum of the indicators over all ranks: the indicator η of doc/refinement.md.
    double total = 0;

    /// The relative error of the failure mode φ in the energy norm, which the summary
    /// calls slip_error. Only at_limit_point() sets it.
    double mode_error = 0;
  };
} // namespace kinkband
