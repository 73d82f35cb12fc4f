#include <kinkband/algebra/eigenmodes.h>
#include <kinkband/algebra/subspace.h>

namespace kinkband
{
  namespace
  {
    constexpr unsigned int max_sweeps = 1000;
  }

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
      if (subspace.size() > 3 * request.n_returned + 12)
        subspace.shrink(request.n_returned + 4);

      spectrum.converged = true;
      const unsigned int n_improved =
          sweep == 0 ? request.n_returned : request.n_converged;
      for (unsigned int i = 0; i < n_improved && i < values.size(); ++i) {
        const double tolerance =
            request.tolerance * std::max(std::abs(values[i]), 1e-5 * setting.modulus);
        if (std::abs(values[i] - settled[i]) <= 10 * tolerance)
          continue;
        const Vector residual = subspace.ritz_residual(i);
        solver.precondition(matrix, correction, residual);
        if (!subspace.add(correction) || std::abs(correction * residual) <= tolerance)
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
