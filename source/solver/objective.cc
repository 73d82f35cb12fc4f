#include <kinkband/solver/objective.h>
#include <kinkband/solver/secants.h>

namespace kinkband
{
  namespace
  {
    /// The cap of turning_stiffness(), as a multiple of the group's own stiffness. A
    /// stiffer term would only spoil the preconditioner.
    constexpr double stiffest_turning = 1e3;
  } // namespace

  Objective Objective::frozen_at(const Vector &x) const
  {
    Objective frozen = *this;
    if (weights_at)
      frozen.weights = weights_at(x, nullptr);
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

  double Objective::dissipation(const Vector &x) const
  {
    return sum_over(x, [&](const unsigned int i) {
      const double z = offset(x, i);
      const double r = groups.first_of(i) == i ? distance(groups.size(offsets(x, i))) : 0;
      const double work =
          hardening && r > 0 ? resistance(i, r).work : weights.local_element(i) * r;
      return work - bias_of(i) * z +
             (damping.local_element(i) / 2 + cubic_secant(i, z) / 3) * z * z;
    });
  }

  double Objective::value(const Vector &x) const
  {
    return smooth->value(x) - forces * x + dissipation(x) +
           (contact ? contact->value(x) : 0);
  }

  double Objective::linearize(const Vector &x, Vector &gradient) const
  {
    AssertDimension(x.locally_owned_size(), fixed.size());
    AssertDimension(anchor.locally_owned_size(), fixed.size());
    AssertDimension(weights.locally_owned_size(), fixed.size());
    Assert(groups.width == 1 || groups.width == 3, dealii::ExcNotImplemented());
    Assert(smoothing == 0 || groups.width == 1,
           dealii::ExcMessage("Groups of several unknowns cannot be smoothed."));
    const double smooth_value = smooth->linearize(x, gradient);
    for (unsigned int i = 0; i < fixed.size(); ++i) {
      const double z = offset(x, i);
      double &entry = gradient.local_element(i);
      entry += (damping.local_element(i) + cubic_secant(i, z)) * z -
               forces.local_element(i) - bias_of(i);
      if (smoothing > 0)
        entry += resistance(i, distance(z)).force * z /
                 std::sqrt(smoothing * smoothing + z * z);
    }
    clear_entries(gradient, fixed);
    return smooth_value - forces * x + dissipation(x) + (contact ? contact->value(x) : 0);
  }

  Vector Objective::curvature(const Vector &x) const
  {
    Vector result = damping;
    for (unsigned int i = 0; i < fixed.size() && (smoothing > 0 || hardening); ++i) {
      const double z = offset(x, i);
      const double square = smoothing * smoothing + z * z;
      const unsigned int first = groups.first_of(i);
      const auto [work, force, slope] =
          resistance(first, distance(groups.size(offsets(x, first))));
      result.local_element(i) +=
          smoothing > 0 ? force * smoothing * smoothing / (square * std::sqrt(square)) +
                              slope * z * z / square
                        : slope;
    }
    return result;
  }

  void Objective::add_turning(const Vector &x, NodeStiffness &nodes) const
  {
    for (unsigned int i = 0; i < fixed.size() && groups.width > 1; i += groups.width) {
      const Triple z = offsets(x, i);
      const double r = groups.size(z);
      if (const auto [work, force, slope] = resistance(i, r); r > 0 && force > 0)
        nodes.blocks.push_back({i, turning_block(turning_stiffness(i, force, r) - slope,
                                                 groups.direction(z))});
    }
  }

  double Objective::turning_stiffness(const unsigned int i,
                                      const double force,
                                      const double r) const
  {
    return std::min(force / std::max(r, 0.), stiffest_turning * stiffness(i));
  }

  Mask Objective::held(const Vector &x) const
  {
    Mask mask = fixed;
    for (unsigned int i = 0; i < mask.size(); i += groups.width)
      if (threshold(i) > 0 && vanishes(offsets(x, i)))
        std::fill_n(&mask[i], groups.width, 1);
    return mask;
  }

  Triple Objective::subgradient(const unsigned int i,
                                const Triple &z,
                                const Triple &gradient) const
  {
    const double w = threshold(i);
    if (vanishes(z))
      return plus_multiple({}, std::max(groups.size(gradient) - w, 0.),
                           groups.direction(gradient));

    const Triple n = groups.direction(z);
    const Triple along = plus_multiple({}, dot(gradient, n) + w, n);
    if (groups.width == 1)
      return along;
    const double trial_force = groups.size(plus_multiple(gradient, -stiffness(i), z));
    return plus_multiple(along, std::fmax(1 - w / trial_force, 0), across(gradient, n));
  }

  Vector Objective::residual(const Vector &x, Vector gradient) const
  {
    for (unsigned int i = 0; i < fixed.size(); i += groups.width)
      if (const Triple z = offsets(x, i); hardens(i))
        groups.set(gradient, i,
                   plus_multiple(
                       {}, stiffness(i),
                       plus_multiple(
                           z, -1, proximal_offset(*this, i, z, groups.at(gradient, i)))));
      else if (threshold(i) > 0)
        groups.set(gradient, i, subgradient(i, z, groups.at(gradient, i)));
    clear_entries(gradient, fixed);
    return gradient;
  }
} // namespace kinkband
