#pragma once

#include <kinkband/mechanics/discretization.h>
#include <kinkband/space/mesh.h>

namespace kinkband
{
  /// Compares a field's gradients with their recovered, continuous versions in the norm
  /// ∫ K |∇u|² + ε |∇γ|² + K γ².
  struct ErrorEstimate
  {
    ErrorEstimate(const Discretization &discretization, const Vector &field);

    /// Before there are bands, only the lowest mode shows whether the mesh locks. Its
    /// errors are added once they could hide a negative eigenvalue. Returns whether a
    /// coarser mesh would still show the eigenvalue's sign.
    bool
    add_mode(const Discretization &discretization, const Vector &mode, double eigenvalue);

    /// The first layers that slip decide the strength, long before they show in the
    /// energy.
    void add_slip(const Space &space, const RefinementParameters &refinement);

    std::vector<double> cell_errors;

    /// The same for the slip alone, in the mean square. A patch that starts to slip is
    /// lost in the energy.
    std::vector<double> slip_errors; ///< Squared, and relative to the field's norm.
    double error = 0;                ///< Squared and absolute.
    double relative_error = 0;
  };

  /// Chooses the cells that bring the squared relative `cell_errors` to the tolerance,
  /// and those that are too long for a band, within the levels and the budget. Empty
  /// where a new mesh is not worth its cost.
  std::optional<std::vector<Mark>> mark_cells(const Space &space,
                                              const std::vector<double> &cell_errors,
                                              const std::vector<double> &band_coarseness,
                                              const RefinementParameters &parameters,
                                              bool may_coarsen);
} // namespace kinkband
