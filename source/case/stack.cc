#include <kinkband/case/stack.h>

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <numeric>

namespace kinkband
{
  namespace
  {
    /// The step of the central difference in slope(), as a fraction of the body's size.
    constexpr double difference_step = 1e-7;
  } // namespace

  unsigned int Stack::ply_at(const Triple &flat) const
  {
    Assert(has_layup(), dealii::ExcMessage("There are no plies."));
    return std::clamp<double>((flat[axis] - lowest) / ply_thickness, 0,
                              angles.size() - 1);
  }

  unsigned int Stack::least_subdivisions() const
  {
    std::size_t plies_per_cell = angles.size();
    for (std::size_t ply = 1; ply < angles.size(); ++ply)
      if (!are_parallel(angles[ply - 1], angles[ply]))
        plies_per_cell = std::gcd(plies_per_cell, ply);
    return has_layup() ? angles.size() / plies_per_cell : 1;
  }

  double Stack::slope(const Triple &flat, const unsigned int j) const
  {
    Assert(wrinkle.has_value(), dealii::ExcMessage("There is no wrinkle."));
    AssertIndexRange(j, 3);
    const double step = difference_step * body_size;
    // The unit vector of axis j, projected onto the plane of the flat layers.
    Triple tangent = plus_multiple({}, -normal[j], normal);
    tangent[j] += 1;
    return ((*wrinkle)(plus_multiple(flat, step, tangent)) -
            (*wrinkle)(plus_multiple(flat, -step, tangent))) /
           (2 * step);
  }

  Triple Stack::normal_at(const Triple &flat) const
  {
    Triple tilted = normal;
    for (unsigned int j = 0; j < 3 && wrinkle; ++j)
      tilted[j] -= slope(flat, j);
    return plus_multiple({}, 1 / length_of(tilted), tilted);
  }
} // namespace kinkband
