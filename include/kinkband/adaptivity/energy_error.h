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
    /// Estimates the error of `field`, which is a state or a mode. Collective, as are the
    /// other functions.
    EnergyError(const Discretization &discretization, const Vector &field);

    /// Adds the cell errors of the lowest eigenmode to those of the state, if the mesh
    /// error of its `eigenvalue` could hide that it is negative. Before any band has
    /// formed, the state is smooth, and only this mode shows whether the mesh is too
    /// stiff to let one form.
    ///
    /// Returns whether the eigenvalue is so clearly positive that a mesh with cells twice
    /// as long would still show its sign. Only then may the caller coarsen.
    bool
    add_mode(const Discretization &discretization, const Vector &mode, double eigenvalue);

    /// Chooses the cells to refine so that the error falls to Refinement/Tolerance,
    /// within Refinement/Levels and Refinement/Unknowns budget. With `may_coarsen` it
    /// also marks cells with a very small error for coarsening. The result is empty if
    /// the mesh would change too little to be worth rebuilding.
    std::optional<std::vector<Mark>> marks(const Space &space,
                                           const RefinementParameters &parameters,
                                           bool may_coarsen) const;

    /// For each of Space::cells, its squared error over the squared norm of the field.
    std::vector<double> cell_errors;

    /// The squared error of the whole field, not divided by its norm.
    double error = 0;

    /// The error of the whole field over its norm, not squared.
    double relative_error = 0;
  };
} // namespace kinkband
