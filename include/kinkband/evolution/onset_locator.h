#pragma once

#include <kinkband/evolution/stability_check.h>

namespace kinkband
{
  /// Finds when within a step its equilibrium was lost, on the branch that leads there.
  struct OnsetLocator
  {
    const Step &step;
    const Equilibrium &equilibrium;

    /// When the lowest free-slip eigenvalue has passed zero.
    double instability_time() const;

    /// When the departure along the mode has become possible.
    double
    onset_time(Variations variations, const Vector &mode, double instability_time) const;

  private:
    /// `modes` are guesses for the lowest ones along the branch.
    double find_zero_eigenvalue(Variations variations, std::vector<Vector> modes) const;
    double find_first_escape(const Vector &mode) const;

    /// A single step that covers this share of the whole one. It stops at negative
    /// curvature if the whole one has.
    Equilibrium solve_part(double share) const;
    double time_at(double share) const;
  };
} // namespace kinkband
