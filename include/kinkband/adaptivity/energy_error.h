#pragma once

#include <kinkband/mechanics/discretization.h>
#include <kinkband/space/mesh.h>

namespace kinkband
{
  /// Estimates the error of a whole field, for Refinement/Tolerance. It compares the
  /// field's gradients with their recovered, continuous versions in the norm
  /// ∫ K |∇u|² + ε |∇γ|² + K γ², where K is the law's stiffness scale. That lets the mesh
  /// follow bands as they grow and move, but says nothing about the error of a load.
  struct EnergyError
  {
    /// Collective, as are the other functions.
    EnergyError(const Discretization &discretization, const Vector &field);

    /// Before there are bands, only the lowest mode shows whether the mesh locks. Its
    /// errors are added once they could hide a negative eigenvalue. Returns whether a
    /// coarser mesh would still show the eigenvalue's sign.
    bool
    add_mode(const Discretization &discretization, const Vector &mode, double eigenvalue);

    /// Chooses the cells that bring the error to the tolerance, within the levels and the
    /// budget. Empty where a new mesh is not worth its cost.
    std::optional<std::vector<Mark>> marks(const Space &space,
                                           const RefinementParameters &parameters,
                                           bool may_coarsen) const;

    std::vector<double> cell_errors; ///< Squared, and relative to the field's norm.
    double error = 0;                ///< Squared and absolute.
    double relative_error = 0;
  };
} // namespace kinkband
