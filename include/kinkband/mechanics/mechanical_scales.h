#pragma once

#include <kinkband/algebra/scales.h>
#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// The scales by which the solvers, which know no mechanics, measure displacement and
  /// slip. The unit of a displacement is the body's diameter L, and that of a slip is 1.
  /// The metric is the lumped form of ∫ |u|² / L² + γ².
  ///
  /// The result keeps a reference to the discretization's space.
  Scales mechanical_scales(const Discretization &discretization);

  /// The modes of low energy that algebraic multigrid has to represent on its coarse
  /// levels: the rigid translations and rotations, and a uniform value of each slip
  /// component. None of them depends on the direction of the layers.
  std::vector<Vector> near_null_space(const Space &space);

  /// Flags the owned unknowns that are components of the slip.
  Mask slip_unknowns(const Space &space);

  /// Flags the owned unknowns that are not displacements: the slip, and the uniform
  /// strain of a section.
  Mask strain_unknowns(const Space &space);

  /// The union of two masks of the same size.
  Mask either(Mask a, const Mask &b);
} // namespace kinkband
