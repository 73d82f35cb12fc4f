#include <kinkband/solver/objective.h>
#include <kinkband/solver/secants.h>

namespace kinkband
{
  Objective Objective::frozen_at(const Vector &x) const
  {
    Objective frozen = *this;
    if (weights_at)
      frozen.weights = weights_at(x);
    if (contact)
      frozen.contact->freeze(x);
    return frozen;
  }

  Resistance Objective::resistance(const unsigned int i, const double distance) const
  {
    const double w = weights.local_element(i);
    if (!hardening || !hardening->acts_on(i))
      return {w * distance, w, 0};
    const Resistance rise = hardening->rise(i, distance);
    return {w * distance + rise.work, w + rise.force, rise.slope};
  }

  double Objective::penalty(const Vector &x) const
  {
    return sum_over(x, [&](const unsigned int i) {
      const double z = offset(x, i);
      const double work = hardening && z != 0 ? resistance(i, distance(z)).work
                                              : weights.local_element(i) * distance(z);
      return work + (damping.local_element(i) / 2 + cubic_secant(i, z) / 3) * z * z;
    });
  }

  double Objective::value(const Vector &x) const
  {
    return smooth->value(x) - forces * x + penalty(x) + (contact ? contact->value(x) : 0);
  }

  double Objective::linearize(const Vector &x, Vector &gradient) const
  {
    const double smooth_value = smooth->linearize(x, gradient);
    for (unsigned int i = 0; i < fixed.size(); ++i) {
      const double z = offset(x, i);
      double &entry = gradient.local_element(i);
      entry +=
          (damping.local_element(i) + cubic_secant(i, z)) * z - forces.local_element(i);
      if (smoothing > 0)
        entry += resistance(i, distance(z)).force * z /
                 std::sqrt(smoothing * smoothing + z * z);
    }
    clear_entries(gradient, fixed);
    return smooth_value - forces * x + penalty(x) + (contact ? contact->value(x) : 0);
  }

  Vector Objective::curvature(const Vector &x) const
  {
    Vector result = damping;
    for (unsigned int i = 0; i < fixed.size() && (smoothing > 0 || hardening); ++i) {
      const double z = offset(x, i);
      const double square = smoothing * smoothing + z * z;
      const auto [work, force, slope] = resistance(i, distance(z));
      result.local_element(i) +=
          smoothing > 0 ? force * smoothing * smoothing / (square * std::sqrt(square)) +
                              slope * z * z / square
                        : slope;
    }
    return result;
  }

  Mask Objective::held(const Vector &x) const
  {
    Mask mask = fixed;
    for (unsigned int i = 0; i < mask.size(); ++i)
      if (threshold(i) > 0 && offset(x, i) == 0)
        mask[i] = 1;
    return mask;
  }

  Vector Objective::residual(const Vector &x, Vector gradient) const
  {
    for (unsigned int i = 0; i < fixed.size(); ++i) {
      const double z = offset(x, i);
      double &entry = gradient.local_element(i);
      if (hardens(i)) {
        const double stiffness = std::abs(smooth->hessian().diagonal().local_element(i));
        entry = stiffness * (z - proximal_offset(*this, i, z, entry));
      } else
        entry = subgradient(i, z, entry);
    }
    clear_entries(gradient, fixed);
    return gradient;
  }
} // namespace kinkband
