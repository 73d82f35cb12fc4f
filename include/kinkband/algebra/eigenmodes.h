#pragma once

#include <kinkband/algebra/linear_solver.h>

namespace kinkband
{
  /// Eigenpairs of A v = λ M v in ascending order, with v·Mv = 1.
  struct Spectrum
  {
    std::vector<double> values;
    std::vector<Vector> modes;
    bool converged = false;
  };

  struct ModeRequest
  {
    unsigned int n_converged;
    /// The further modes are improved once, to serve as guesses next time.
    unsigned int n_returned;
    /// For the eigenvalues, relative.
    double tolerance;
  };

  /// The lowest eigenpairs by the block Davidson method, which needs no factorisation
  /// of its own and gains from good guesses. Small problems may give fewer.
  Spectrum lowest_modes(const HessianOperator &matrix,
                        LinearSolver &solver,
                        std::vector<Vector> guesses,
                        const ModeRequest &request);
} // namespace kinkband
