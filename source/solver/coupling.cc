#include <kinkband/base/precision.h>
#include <kinkband/solver/coupling.h>

namespace kinkband
{
  Coupling::Coupling(const Objective &objective,
                     const Vector &x,
                     const Scales &scales,
                     const ContactActiveSet *modes)
      : slopes(objective.fixed.size())
      , is_sliding(slopes.size())
      , objective(objective)
      , x(x)
      , scales(scales)
      , modes(modes)
  {
    const Groups &groups = objective.groups;
    for (unsigned int i = 0; i < slopes.size(); i += groups.width)
      if (const Triple z = objective.offsets(x, i); !vanishes(z))
        groups.set(
            slopes, i,
            plus_multiple(
                {}, 1 / (objective.distance(groups.size(z)) + objective.smoothing), z));
    std::transform(slopes.begin(), slopes.end(), is_sliding.begin(),
                   [](const double slope) { return slope != 0; });
  }

  void Coupling::set_slope(const unsigned int i, const double slope)
  {
    AssertIndexRange(i, slopes.size());
    slopes[i] = slope;
    is_sliding[i] = slope != 0 ? 1 : 0;
  }

  Vector Coupling::weight_change(const Vector &direction, const Mask *wanted) const
  {
    const double size = scales.largest_strain(direction);
    if (size == 0 || !objective.weights_at)
      return zero_like(direction);
    Vector change =
        objective.weights_at(plus_multiple(x, sqrt_epsilon / size, direction), wanted);
    change -= objective.weights;
    change *= size / sqrt_epsilon;
    return change;
  }

  void Coupling::operator()(Vector &result, const Vector &direction) const
  {
    if (modes != nullptr)
      modes->add_coupling(direction, result);
    const Vector change = weight_change(direction, &is_sliding);
    for (unsigned int i = 0; i < slopes.size(); ++i)
      result.local_element(i) +=
          slopes[i] * change.local_element(objective.groups.first_of(i));
  }
} // namespace kinkband
