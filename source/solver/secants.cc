#include <kinkband/base/precision.h>
#include <kinkband/solver/secants.h>

namespace kinkband
{
  namespace
  {
    /// The accuracy of the proximal point, relative to the smaller of its distances from
    /// the anchor and from the present offset. Only the first digits of that move matter.
    constexpr double move_accuracy = 1e-2;

  } // namespace

  Triple proximal_offset(const Objective &objective,
                         const unsigned int i,
                         const Triple &z,
                         const Triple &gradient)
  {
    const Groups &groups = objective.groups;
    const double stiffness = objective.stiffness(i);
    const Triple force = plus_multiple(plus_multiple({}, stiffness, z), -1, gradient);
    const double threshold = objective.weights.local_element(i);
    const double excess = groups.size(force) - threshold;
    const double start = dot(z, force) > 0 ? groups.size(z) : 0;
    if (start == 0 && excess <= 0)
      return {};

    // The distance r of the proximal point solves stiffness · r + R(r) = |force|.
    // Newton's method is applied to the logarithms of r and of the rise of the left side
    // from r = 0, so that it is exact for a power law. Bisection keeps r within [low,
    // high].
    double low = 0;
    double high = std::max(start, groups.size(force) / stiffness);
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
        return {};
      if (!(next > 0 && next >= low && next <= high))
        next = (low + high) / 2;
      if (std::abs(next - std::exchange(r, next)) <=
          move_accuracy * std::min(next, std::abs(next - start)))
        break;
    }
    return plus_multiple({}, r, groups.direction(force));
  }

  Objective with_secants(const Objective &objective, const Vector &x, Vector &gradient)
  {
    Objective model = objective;
    if (objective.contact)
      model.contact = objective.contact->linearised(x);
    if (objective.smoothing == 0)
      model.hardening = nullptr;
    const Groups &groups = objective.groups;
    for (unsigned int i = 0; i < objective.fixed.size(); i += groups.width) {
      if (!objective.hardens(i))
        continue;
      const Triple z = objective.offsets(x, i);
      const double here = groups.size(z);
      const double there =
          groups.size(proximal_offset(objective, i, z, groups.at(gradient, i)));
      auto [work, force, slope] = objective.resistance(i, here);
      if (std::abs(there - here) > sqrt_epsilon * here)
        slope = (objective.resistance(i, there).force - force) / (there - here);

      // Limit the softening to half the group's own stiffness. Otherwise a steep drop of
      // the resistance at one node would make the model indefinite, and force a shift of
      // the whole matrix.
      slope = std::max(slope, -objective.stiffness(i) / 2);
      // The line must not be negative at |z| = 0, since a negative weight would make the
      // kink concave.
      if (slope * here > force)
        slope = force / here;
      model.weights.local_element(i) = std::max(force - slope * here, 0.);
      groups.add(model.damping, i, slope, {1, 1, 1});
      groups.add(gradient, i, slope, z);
    }
    return model;
  }
} // namespace kinkband
