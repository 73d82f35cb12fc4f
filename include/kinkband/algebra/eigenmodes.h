#pragma once

#include <kinkband/algebra/linear_solver.h>

namespace kinkband
{
  /// Eigenpairs of A v = λ M v, where M is Scales::metric. They are in ascending order
  /// of λ, and normalised to v·Mv = 1.
  struct Spectrum
  {
    std::vector<double> values;
    std::vector<Vector> modes;

    /// Whether the first ModeRequest::n_converged pairs have reached the tolerance.
    bool converged = false;
  };

  /// How many eigenpairs lowest_modes() is to compute, and how accurately.
  struct ModeRequest
  {
    /// The number of lowest pairs that must reach the tolerance.
    unsigned int n_converged;

    /// The number of pairs to return, at least n_converged. The additional ones are
    /// improved only once, and are meant as guesses for the next call.
    unsigned int n_returned;

    /// The relative accuracy of the eigenvalues.
    double tolerance;
  };

  /// Computes the lowest eigenpairs of A v = λ M v, where A is `matrix` and M is
  /// Scales::metric, by the block Davidson method. Collective.
  ///
  /// The method starts from the span of `guesses`, filled up with random vectors. Each
  /// sweep computes the Ritz pairs in that space, and extends it by their preconditioned
  /// residuals. It uses the preconditioner of `solver` and so needs no factorisation of
  /// its own. A problem with fewer free unknowns than requested pairs gives fewer pairs.
  Spectrum lowest_modes(const HessianOperator &matrix,
                        LinearSolver &solver,
                        std::vector<Vector> guesses,
                        const ModeRequest &request);
} // namespace kinkband
