#pragma once

#include <kinkband/evolution/step.h>
#include <kinkband/solver/stability.h>

namespace kinkband
{
  struct FreeSlipVerdict
  {
    bool is_stable = false;
    double lowest_eigenvalue = not_known;
    /// The unstable mode, if a lower state is to be sought along it.
    std::optional<Vector> mode;
  };

  /// A lower state, and the mode that has led there.
  struct Departure
  {
    Variations variations;
    Vector mode;
    Vector x;
    double descent;
    /// Whether it has ended so near to where it began that it has found no other branch.
    bool is_slight;
  };

  /// Decides whether the solution concept lets a step's equilibria on one mesh stand.
  class StabilityCheck
  {
  public:
    explicit StabilityCheck(const Step &step);

    /// Also improves the trajectory's modes.
    FreeSlipVerdict test_free_slip(const Equilibrium &equilibrium) const;

    /// Empty if the equilibrium stands. Throws StepFailure if it neither does, nor has a
    /// minimum below it.
    std::optional<Departure> find_departure(const Equilibrium &equilibrium,
                                            const FreeSlipVerdict &verdict);

    static constexpr const char *no_stable_state =
        "the equilibrium is unstable, and no stable one was found below it";

  private:
    bool passes(StabilityTest &test, const Vector &x) const;
    std::optional<Departure>
    descend(const Equilibrium &equilibrium, Variations variations, Vector mode) const;

    const Step &step;
    /// Searches along a free-slip mode that have fallen back. Another would repeat them.
    unsigned int n_futile_searches = 0;
  };
} // namespace kinkband
