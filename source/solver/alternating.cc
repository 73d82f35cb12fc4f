#include <kinkband/solver/minimiser.h>

namespace kinkband
{
  namespace
  {
    /// A sweep gains far less than one of Newton's iterations.
    constexpr unsigned int sweeps_per_iteration = 25;
    /// The halves are solved more exactly than the whole, or their errors would add up.
    constexpr double half_tightening = 0.1;
  } // namespace

  Minimum Minimiser::alternate(const Objective &objective, const Vector &x) const
  {
    const Mask block = options.alternating_block.value_or(objective.fixed);
    std::array<Objective, 2> halves{objective, objective};
    for (unsigned int i = 0; i < block.size(); ++i)
      halves[block[i] != 0 ? 0 : 1].fixed[i] = 1;

    // Soft modes couple the two blocks, so that plain sweeps crawl. Nesterov's momentum
    // takes the square root of their number.
    Minimum state{Minimum::Status::iteration_limit, x, objective.value(x)};
    Vector advance = zero_like(x);
    unsigned int streak = 0;
    for (unsigned int sweep = 0; sweep < sweeps_per_iteration * options.iterations;
         ++sweep) {
      Minimum next{state.status, moved(state.x, streak / (streak + 3.), advance), 0};
      for (unsigned int half = 0; half < 2 && (half == 0 || next); ++half)
        next = newton(halves[half], next.x, {half_tightening, std::nullopt});
      if (streak > 0 && (!next || next.value > state.value + resolution(state.value))) {
        streak = 0;
        continue;
      }
      if (!next)
        return next;

      Vector gradient;
      objective.linearize(next.x, gradient);
      const Vector residual = objective.residual(next.x, gradient);
      const Vector diagonal =
          positive_diagonal(objective.smooth->hessian(), solver.setting.metric);
      if (residual_norm(residual, diagonal) <= residual_goal(next.x, diagonal))
        return {next.status, next.x, next.value};

      advance = moved(next.x, -1, state.x);
      streak = residual * advance > 0 ? 0 : streak + 1;
      state.x = next.x;
      state.value = next.value;
    }
    return state;
  }
} // namespace kinkband
