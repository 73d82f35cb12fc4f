#include <kinkband/algebra/eigenmodes.h>
#include <kinkband/algebra/subspace.h>

namespace kinkband
{
  namespace
  {
    /// Tens of sweeps are usual.
    constexpr unsigned int max_sweeps = 1000;
    /// An eigenvalue below this share of the modulus is only needed to tell it from zero.
    constexpr double small_eigenvalue = 1e-5;
    /// A settled value may drift by this many tolerances before it counts as another one.
    constexpr double drift_allowance = 10;

    /// The basis grows to the first size and is then cut to the second. Its cost is
    /// quadratic in its size, and the spare vectors keep the next modes from slowing the
    /// wanted ones.
    unsigned int largest_basis(const unsigned int n_modes)
    {
      return 3 * n_modes + 12;
    }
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
    const Setting &setting = solver.setting;
    Subspace subspace(matrix, setting.metric);
    Vector correction = zero_like(setting.metric);
    for (Vector &guess : guesses)
      subspace.add(std::move(guess));
    for (unsigned int seed = subspace.size(); seed < request.n_returned; ++seed) {
      Vector noise = setting.noise(seed + 1);
      noise.scale(setting.metric);
      clear_entries(noise, matrix.fixed);
      solver.precondition(matrix, correction, noise);
      subspace.add(correction);
    }

    Spectrum spectrum;
    // Where a pair was found converged. It counts as long as no lower one displaces it.
    std::vector<double> settled(request.n_returned, std::numeric_limits<double>::max());
    for (unsigned int sweep = 0; sweep < max_sweeps && !spectrum.converged; ++sweep) {
      const std::vector<double> &values = subspace.solve();
      if (subspace.size() > largest_basis(request.n_returned))
        subspace.shrink(restarted_basis(request.n_returned));

      spectrum.converged = true;
      const unsigned int n_improved =
          sweep == 0 ? request.n_returned : request.n_converged;
      for (unsigned int i = 0; i < n_improved && i < values.size(); ++i) {
        const double tolerance =
            request.tolerance *
            std::max(std::abs(values[i]), small_eigenvalue * setting.modulus);
        if (std::abs(values[i] - settled[i]) <= drift_allowance * tolerance)
          continue;
        const Vector residual = subspace.ritz_residual(i);
        solver.precondition(matrix, correction, residual);
        if (!subspace.add(correction) ||
            solver.shortfall() * std::abs(correction * residual) <= tolerance)
          settled[i] = values[i];
        // The next sweep shows whether the new vectors have lowered the wanted values.
        spectrum.converged = false;
      }
    }

    spectrum.values = subspace.solve();
    spectrum.values.resize(std::min(request.n_returned, subspace.size()));
    for (unsigned int i = 0; i < spectrum.values.size(); ++i)
      spectrum.modes.push_back(subspace.ritz_vector(i));
    return spectrum;
  }
} // namespace kinkband
