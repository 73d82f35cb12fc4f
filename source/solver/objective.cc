#include <kinkband/solver/objective.h>

namespace kinkband
{
  double Objective::penalty(const Vector &x) const
  {
    return sum_over(x, [&](const unsigned int i) {
      const double z = offset(x, i);
      const double size = smoothing > 0
                              ? std::sqrt(smoothing * smoothing + z * z) - smoothing
                              : std::abs(z);
      return weights.local_element(i) * size + damping.local_element(i) * z * z / 2;
    });
  }

  double Objective::value(const Vector &x) const
  {
    return smooth.value(x) - forces * x + penalty(x);
  }

  double Objective::linearize(const Vector &x, Vector &gradient) const
  {
    const double smooth_value = smooth.linearize(x, gradient);
    for (unsigned int i = 0; i < fixed.size(); ++i) {
      const double z = offset(x, i);
      double &entry = gradient.local_element(i);
      entry += damping.local_element(i) * z - forces.local_element(i);
      if (smoothing > 0)
        entry += weights.local_element(i) * z / std::sqrt(smoothing * smoothing + z * z);
    }
    clear_entries(gradient, fixed);
    return smooth_value - forces * x + penalty(x);
  }

  Vector Objective::curvature(const Vector &x) const
  {
    Vector result = damping;
    for (unsigned int i = 0; i < fixed.size() && smoothing > 0; ++i) {
      const double square = smoothing * smoothing + offset(x, i) * offset(x, i);
      result.local_element(i) +=
          weights.local_element(i) * smoothing * smoothing / (square * std::sqrt(square));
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
      const double w = threshold(i);
      const double z = offset(x, i);
      double &entry = gradient.local_element(i);
      entry += z != 0 ? std::copysign(w, z) : -std::clamp(entry, -w, w);
    }
    clear_entries(gradient, fixed);
    return gradient;
  }
} // namespace kinkband
