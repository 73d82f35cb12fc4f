#pragma once

#include <kinkband/algebra/linear_solver.h>
#include <kinkband/mechanics/discretization.h>

namespace kinkband
{
  /// The preconditioner that Solver/Linear solver asks for. The result refers to both
  /// arguments. Collective.
  LinearSolver::Method choose_method(const Discretization &discretization,
                                     const Setting &setting);
} // namespace kinkband
