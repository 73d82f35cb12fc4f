#include <kinkband/evolution/onset.h>

namespace kinkband
{
  namespace
  {
    /// A single step from `previous` to a time inside the segment.
    struct PartialStep
    {
      PartialStep(const BranchSegment &segment, const double fraction)
          : time(segment.previous.time() +
                 fraction * (segment.time - segment.previous.time()))
          , objective(segment.problem.objective(segment.previous, time))
          , state(segment.problem.minimiser.minimise(
                objective,
                segment.problem.fitted(moved(segment.previous.x,
                                             fraction,
                                             moved(segment.x, -1, segment.previous.x)),
                                       time)))
      {
      }

      const double time;
      const Objective objective;
      const Minimum state;
    };
  } // namespace

  double BranchSegment::locate_instability(const Variations variations)
  {
    struct Sample
    {
      double fraction;
      double eigenvalue;
    };
    const auto sample = [&](const double fraction) {
      const PartialStep step(*this, fraction);
      if (!step.state)
        return Sample{fraction, not_known};
      StabilityTest test(step.objective, step.state.x, variations, problem.solver, modes);
      test.critical_mode();
      return Sample{fraction, test.lowest_eigenvalue()};
    };

    // Regula falsi. The eigenvalue is close to linear within a step, and the samples
    // stay short of the ends, where the step would have no length or is known to fail.
    Sample stable = sample(1e-3);
    Sample unstable = sample(1);
    double root = stable.eigenvalue > 0 ? 0.5 : 0;
    for (unsigned int i = 0; i < 8 && stable.eigenvalue > 0 && unstable.eigenvalue < 0;
         ++i) {
      const double share = stable.eigenvalue / (stable.eigenvalue - unstable.eigenvalue);
      const double next = stable.fraction + share * (unstable.fraction - stable.fraction);
      if (std::abs(next - std::exchange(root, next)) < 1e-3 && i > 0)
        break;
      const Sample middle = sample(root);
      (middle.eigenvalue > 0 ? stable : unstable) = middle;
    }
    return previous.time() + root * (time - previous.time());
  }

  double BranchSegment::locate_escape(const Vector &mode)
  {
    double fraction = 0.5;
    for (double correction = 0.25; correction > 0.02; correction /= 2) {
      const PartialStep step(*this, fraction);
      const bool escapes = step.state && escape(step.objective, step.state, mode,
                                                Variations::free, problem.minimiser)
                                             .lower_state;
      fraction += escapes ? -correction : correction;
    }
    return previous.time() + fraction * (time - previous.time());
  }
} // namespace kinkband
