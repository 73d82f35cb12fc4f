#include <kinkband/solver/smoothing_slopes.h>

namespace kinkband
{
  SmoothingSlopes::SmoothingSlopes(const Objective &objective, const Vector &x)
      : objective(objective)
      , slopes(objective.smoothing > 0 ? objective.fixed.size() : 0)
  {
    for (unsigned int i = 0; i < slopes.size(); ++i)
      slopes[i] = objective.offset(x, i) / radius(x, i);
  }

  Vector SmoothingSlopes::curvature(const Objective &model, const Vector &x) const
  {
    Vector result = model.damping;
    for (unsigned int i = 0; i < model.cubic.locally_owned_size(); ++i)
      result.local_element(i) += 2 * model.cubic_secant(i, model.offset(x, i));
    for (unsigned int i = 0; i < slopes.size(); ++i) {
      const double z = objective.offset(x, i);
      const Resistance resistance = objective.resistance(i, objective.distance(z));
      result.local_element(i) += resistance.force * derivative(x, i) +
                                 resistance.slope * std::pow(z / radius(x, i), 2);
    }
    return result;
  }

  void SmoothingSlopes::follow(const Vector &x, const Vector &step)
  {
    for (unsigned int i = 0; i < slopes.size(); ++i)
      slopes[i] = std::clamp(objective.offset(x, i) / radius(x, i) +
                                 derivative(x, i) * step.local_element(i),
                             -1., 1.);
  }

  double SmoothingSlopes::radius(const Vector &x, const unsigned int i) const
  {
    const double z = objective.offset(x, i);
    return std::sqrt(objective.smoothing * objective.smoothing + z * z);
  }

  double SmoothingSlopes::derivative(const Vector &x, const unsigned int i) const
  {
    const double r = radius(x, i);
    return (1 - slopes[i] * objective.offset(x, i) / r) / r;
  }
} // namespace kinkband
