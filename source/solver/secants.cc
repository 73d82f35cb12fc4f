#include <kinkband/base/precision.h>
#include <kinkband/solver/secants.h>

namespace kinkband
{
  namespace
  {
    /// Only the move to the proximal point matters, and only its first digits.
    constexpr double move_accuracy = 1e-2;

    double stiffness_of(const Objective &objective, const unsigned int i)
    {
      return std::abs(objective.smooth->hessian().diagonal().local_element(i));
    }
  } // namespace

  double proximal_offset(const Objective &objective,
                         const unsigned int i,
                         const double z,
                         const double gradient)
  {
    const double stiffness = stiffness_of(objective, i);
    const double force = stiffness * z - gradient;
    const double threshold = objective.weights.local_element(i);
    const double excess = std::abs(force) - threshold;
    const double start = z * force > 0 ? std::abs(z) : 0;
    if (start == 0 && excess <= 0)
      return 0;

    // Newton's method on the logarithms is exact for a power law.
    double low = 0;
    double high = std::max(start, std::abs(force) / stiffness);
    double r = start > 0 ? start : excess / stiffness;
    for (int k = 0; k < std::numeric_limits<double>::digits; ++k) {
      const Resistance resistance = objective.resistance(i, r);
      const double rise = stiffness * r + resistance.force - threshold;
      const double slope = stiffness + resistance.slope;
      if (rise == excess)
        break;
      (rise < excess ? low : high) = r;
      double next = rise > 0 && excess > 0
                        ? r * std::pow(excess / rise, rise / (r * slope))
                        : r + (excess - rise) / slope;
      if (low == 0 && excess <= 0 && next <= 0)
        return 0;
      if (!(next > 0 && next >= low && next <= high))
        next = (low + high) / 2;
      if (std::abs(next - std::exchange(r, next)) <=
          move_accuracy * std::min(next, std::abs(next - start)))
        break;
    }
    return std::copysign(r, force);
  }

  Objective with_secants(const Objective &objective, const Vector &x, Vector &gradient)
  {
    Objective model = objective;
    if (objective.contact)
      model.contact = objective.contact->linearised(x);
    if (objective.smoothing == 0)
      model.hardening = nullptr;
    for (unsigned int i = 0; i < objective.fixed.size(); ++i) {
      if (!objective.hardens(i))
        continue;
      const double z = objective.offset(x, i);
      const double here = std::abs(z);
      const double there =
          std::abs(proximal_offset(objective, i, z, gradient.local_element(i)));
      auto [work, force, slope] = objective.resistance(i, here);
      if (std::abs(there - here) > half_precision * here)
        slope = (objective.resistance(i, there).force - force) / (there - here);

      // A cliff in the resistance is not to ask for a shift of the whole matrix.
      slope = std::max(slope, -stiffness_of(objective, i) / 2);
      // A negative threshold would make the kink concave.
      if (slope * here > force)
        slope = force / here;
      model.weights.local_element(i) = std::max(force - slope * here, 0.);
      model.damping.local_element(i) += slope;
      gradient.local_element(i) += slope * z;
    }
    return model;
  }
} // namespace kinkband
