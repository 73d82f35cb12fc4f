#include <kinkband/case/wall.h>

#include <deal.II/base/exceptions.h>

#include <algorithm>

namespace kinkband
{
  // A roller or a punch is the set of points within `radius` of a *core*. The core of a
  // roller is its axis, and that of a punch is its box, shrunk by the radius on every
  // side. The distance from the wall is the distance from the core, minus the radius.
  Distance WallParameters::distance(Triple place, const unsigned int dimension) const
  {
    Assert(dimension == 2 || dimension == 3, dealii::ExcNotImplemented());
    if (shape == WallShape::plane)
      return {dot(place, direction), direction, {}};

    // `outside` leads from the nearest point of the core to the place. depths[j] is how
    // far the place lies inside the core along axis j, and is negative outside.
    Distance result;
    Triple outside{};
    unsigned int nearest_side = 0;
    Triple depths{};
    if (shape == WallShape::roller)
      place = plus_multiple(place, -dot(place, direction), direction);
    for (unsigned int j = 0; j < dimension; ++j) {
      depths[j] = std::max(size[j] / 2 - radius, 0.) - std::abs(place[j]);
      nearest_side = depths[j] < depths[nearest_side] ? j : nearest_side;
      outside[j] = std::copysign(std::max(-depths[j], 0.), place[j]);
    }
    const double reach = length_of(outside);
    // Within the core, the shortest way out is through the nearest side.
    if (reach == 0) {
      result.gap = -depths[nearest_side] - radius;
      result.normal[nearest_side] = std::copysign(1, place[nearest_side]);
      return result;
    }

    result.gap = reach - radius;
    result.normal = plus_multiple({}, 1 / reach, outside);
    // The Hessian of the distance is 1 / reach in the directions in which the surface is
    // curved, and zero in the others. Inside the wall it is capped at 1 / radius.
    for (unsigned int i = 0; i < dimension; ++i)
      for (unsigned int j = 0; j < dimension; ++j)
        result.curvature[i][j] =
            ((i == j && depths[i] <= 0 ? 1 : 0) - result.normal[i] * result.normal[j] -
             direction[i] * direction[j]) /
            std::max(reach, radius);
    return result;
  }
} // namespace kinkband
