#pragma once

#include <kinkband/algebra/linear_solver.h>
#include <kinkband/solver/contact_modes.h>
#include <kinkband/solver/objective.h>

namespace kinkband
{
  /// How the weights and the bounds of friction that depend on the solution change near
  /// x. It is valid while the objective is.
  class Coupling
  {
  public:
    /// The objective has to be frozen at x.
    Coupling(const Objective &objective,
             const Vector &x,
             const Setting &setting,
             const ContactModes *modes);

    /// The derivative of the weights along a direction. See Objective::weights_at.
    Vector weight_change(const Vector &direction, const Mask *wanted = nullptr) const;

    /// Adds the change of the residual that this causes.
    void operator()(Vector &result, const Vector &direction) const;

    /// The derivative of an unknown's distance from its anchor. At first, that at x.
    double slope(const unsigned int i) const { return slopes[i]; }
    void set_slope(unsigned int i, double slope);

  private:
    std::vector<double> slopes;
    Mask slips; ///< Where they are not zero.
    const Objective &objective;
    const Vector &x;
    const Setting &setting;
    const ContactModes *modes; ///< Null without contact.
  };
} // namespace kinkband
