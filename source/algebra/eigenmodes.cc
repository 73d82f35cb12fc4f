#include <kinkband/algebra/eigenmodes.h>
#include <kinkband/algebra/ritz_basis.h>

namespace kinkband
{
  namespace
  {
    /// The limit on the number of sweeps. Tens of sweeps are usual.
    constexpr unsigned int max_sweeps = 1000;

    /// The tolerance is relative to the eigenvalue, but to no less than this fraction of
    /// Scales::modulus. A smaller eigenvalue only has to be told from zero.
    constexpr double small_eigenvalue = 1e-5;

    /// A converged Ritz value may change by this many tolerances as the basis grows. If
    /// it changes more, it is taken to belong to another mode, and is iterated on again.
    constexpr double drift_allowance = 10;

    /// The basis is restarted when it has grown beyond this size, because the cost of a
    /// sweep is quadratic in the size.
    unsigned int largest_basis(const unsigned int n_modes)
    {
      return 3 * n_modes + 12;
    }

    /// The number of Ritz vectors that a restart keeps. Without the spare ones, the next
    /// higher modes would slow the convergence of the wanted ones.
    unsigned int restarted_basis(const unsigned int n_modes)
    {
      return n_modes + 4;
    }
  } // namespace

  Spectrum lowest_modes(const HessianOperator &matrix,
                        LinearSolver &solver,
                        std::vector<Vector> guesses,
                        const ModeRequest &request)
  {
    Assert(request.n_converged <= request.n_returned,
           dealii::ExcMessage("All converged modes must be returned."));
    const Scales &scales = solver.scales;
    RitzBasis basis(matrix, scales.metric);
    Vector correction = zero_like(scales.metric);
    for (Vector &guess : guesses)
      basis.add(std::move(guess));
    for (unsigned int seed = basis.size(); seed < request.n_returned; ++seed) {
      Vector noise = scales.noise(seed + 1);
      noise.scale(scales.metric);
      clear_entries(noise, matrix.fixed);
      solver.precondition(matrix, correction, noise);
      basis.add(correction);
    }

    Spectrum spectrum;
    // The Ritz value at which each pair was found to have converged. The pair is skipped
    // while it keeps that value, that is until a lower mode appears and takes its index.
    std::vector<double> settled(request.n_returned, std::numeric_limits<double>::max());
    for (unsigned int sweep = 0; sweep < max_sweeps && !spectrum.converged; ++sweep) {
      const std::vector<double> &values = basis.solve();
      if (basis.size() > largest_basis(request.n_returned))
        basis.shrink(restarted_basis(request.n_returned));

      spectrum.converged = true;
      const unsigned int n_improved =
          sweep == 0 ? request.n_returned : request.n_converged;
      for (unsigned int i = 0; i < n_improved && i < values.size(); ++i) {
        const double tolerance =
            request.tolerance *
            std::max(std::abs(values[i]), small_eigenvalue * scales.modulus);
        if (std::abs(values[i] - settled[i]) <= drift_allowance * tolerance)
          continue;
        const Vector residual = basis.ritz_residual(i);
        solver.precondition(matrix, correction, residual);
        // With the residual r and the preconditioner P, r·Pr estimates the error of the
        // eigenvalue.
        if (!basis.add(correction) ||
            solver.shortfall() * std::abs(correction * residual) <= tolerance)
          settled[i] = values[i];
        // The next sweep shows whether the new vectors have lowered the wanted values.
        spectrum.converged = false;
      }
    }

    spectrum.values = basis.solve();
    spectrum.values.resize(std::min(request.n_returned, basis.size()));
    for (unsigned int i = 0; i < spectrum.values.size(); ++i)
      spectrum.modes.push_back(basis.ritz_vector(i));
    return spectrum;
  }
} // namespace kinkband
