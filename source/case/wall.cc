#include <kinkband/case/wall.h>

#include <algorithm>

namespace kinkband
{
  // Rollers and punches are all that lies within the radius of a core: a line, or a box.
  Distance WallParameters::distance(Triple place, const unsigned int dimension) const
  {
    if (shape == WallShape::plane)
      return {dot(place, direction), direction, {}};

    Distance result;
    Triple outside{};
    unsigned int nearest_side = 0;
    Triple depths{};
    if (shape == WallShape::roller)
      place = moved(place, -dot(place, direction), direction);
    for (unsigned int j = 0; j < dimension; ++j) {
      depths[j] = std::max(size[j] / 2 - radius, 0.) - std::abs(place[j]);
      nearest_side = depths[j] < depths[nearest_side] ? j : nearest_side;
      outside[j] = std::copysign(std::max(-depths[j], 0.), place[j]);
    }
    const double reach = length_of(outside);
    if (reach == 0) {
      result.gap = -depths[nearest_side] - radius;
      result.normal[nearest_side] = std::copysign(1, place[nearest_side]);
      return result;
    }

    result.gap = reach - radius;
    result.normal = moved({}, 1 / reach, outside);
    for (unsigned int i = 0; i < dimension; ++i)
      for (unsigned int j = 0; j < dimension; ++j)
        result.curvature[i][j] =
            ((i == j && depths[i] <= 0 ? 1 : 0) - result.normal[i] * result.normal[j] -
             direction[i] * direction[j]) /
            std::max(reach, radius);
    return result;
  }
} // namespace kinkband
