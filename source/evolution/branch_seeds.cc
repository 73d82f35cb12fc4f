#include <kinkband/evolution/branch_search.h>
#include <kinkband/evolution/mechanical_setting.h>
#include <kinkband/solver/eigenmodes.h>

namespace kinkband
{
  std::vector<Vector> find_branch_seeds(IncrementalProblem &problem,
                                        const unsigned int effort)
  {
    const Setting &setting = problem.setting;
    State undeformed;
    undeformed.x = zero_like(setting.metric);
    undeformed.record.time = -1;
    const Objective objective = problem.objective(undeformed, 0);
    Vector image;
    objective.smooth.linearize(undeformed.x, image);
    const HessianOperator matrix(objective.smooth.hessian(), undeformed.x,
                                 objective.fixed);
    const unsigned int n_modes = 16 + 4 * effort;
    Spectrum spectrum =
        lowest_modes(matrix, problem.solver, {}, {n_modes, n_modes + 4, 1e-3});

    // A mode's slip alone has the more energy, the more often it changes its sign.
    Mask displacements = slip_unknowns(problem.discretization.space);
    for (unsigned char &flag : displacements)
      flag ^= 1;
    const auto roughness_of = [&](Vector slip) {
      clear_entries(slip, displacements);
      matrix.vmult(image, slip);
      const double square = setting.product(slip, slip);
      return square > 0 ? slip * image / square : 0;
    };

    // Beyond the very lowest, a mode counts only if it is smoother than all below it:
    // loading favours fewer bands. That leaves out the overtones along the bands.
    std::multimap<double, Vector> by_roughness;
    for (unsigned int i = 0; i < n_modes && i < spectrum.modes.size(); ++i) {
      Vector &mode = spectrum.modes[i];
      const double roughness = roughness_of(mode);
      if (i >= 2 + 4 * effort && roughness >= by_roughness.begin()->first)
        continue;
      mode /= std::copysign(setting.largest_strain(mode),
                            setting.product(mode, setting.orientation));
      by_roughness.emplace(roughness, mode);
    }

    std::vector<Vector> seeds;
    seeds.reserve(by_roughness.size());
    for (auto &[roughness, mode] : by_roughness)
      seeds.push_back(std::move(mode));
    return seeds;
  }
} // namespace kinkband
