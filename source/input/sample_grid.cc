#include <kinkband/input/sample_grid.h>

#include <algorithm>

namespace kinkband
{
  namespace
  {
    /// Coordinates that differ by at most this fraction of the samples' extent belong to
    /// the same grid line. Such differences come from the rounding of a file's digits.
    constexpr double same_line = 1e-6;

    /// The samples count as a grid only if they occupy at least this fraction of its
    /// points. In a sparser grid, hardly any cell would have samples at all its corners.
    constexpr double least_filling = 0.25;

    std::vector<double> distinct_coordinates(const Samples &samples,
                                             const unsigned int axis)
    {
      std::vector<double> all(samples.points.size());
      std::transform(samples.points.begin(), samples.points.end(), all.begin(),
                     [&](const Triple &point) { return point[axis]; });
      std::sort(all.begin(), all.end());
      const double tolerance = same_line * (all.back() - all.front());
      all.erase(
          std::unique(all.begin(), all.end(),
                      [&](const double a, const double b) { return b - a <= tolerance; }),
          all.end());
      return all;
    }

    /// The index of the last grid line at or below the coordinate, or 0 if there is none.
    std::size_t line_below(const std::vector<double> &lines, const double coordinate)
    {
      return std::upper_bound(lines.begin() + 1, lines.end(), coordinate) -
             lines.begin() - 1;
    }
  } // namespace

  std::optional<SampleGrid> SampleGrid::find(const Samples &samples)
  {
    SampleGrid grid(samples);
    std::size_t size = 1;
    for (unsigned int j = 0; j < samples.dimension; ++j) {
      grid.lines[j] = distinct_coordinates(samples, j);
      grid.strides[j] = size;
      size *= grid.lines[j].size();
      if (grid.lines[j].size() < 2 || least_filling * size > samples.points.size())
        return std::nullopt;
    }

    grid.values.assign(size, NAN);
    for (std::size_t i = 0; i < samples.points.size(); ++i) {
      std::size_t index = 0;
      for (unsigned int j = 0; j < samples.dimension; ++j)
        index += grid.strides[j] * line_below(grid.lines[j], samples.points[i][j]);
      if (std::abs(grid.values[index] - samples.values[i]) > 0)
        grid.conflict = samples.points[i];
      grid.values[index] = samples.values[i];
    }
    return grid;
  }

  std::optional<double> SampleGrid::operator()(const Triple &point) const
  {
    std::size_t first = 0;
    Triple shares{};
    for (unsigned int j = 0; j < samples->dimension; ++j) {
      const std::size_t k = std::min(line_below(lines[j], point[j]), lines[j].size() - 2);
      first += strides[j] * k;
      shares[j] =
          std::clamp((point[j] - lines[j][k]) / (lines[j][k + 1] - lines[j][k]), 0., 1.);
    }

    // Periodic values are interpolated as differences from the first corner that counts,
    // so that the mean of 89° and −89° is 90° and not 0°.
    double sum = 0;
    std::optional<double> reference;
    for (unsigned int corner = 0; corner < 1U << samples->dimension; ++corner) {
      std::size_t index = first;
      double weight = 1;
      for (unsigned int j = 0; j < samples->dimension; ++j) {
        const bool is_upper = (corner >> j & 1) != 0;
        index += is_upper ? strides[j] : 0;
        weight *= is_upper ? shares[j] : 1 - shares[j];
      }
      if (weight == 0)
        continue;
      if (std::isnan(values[index]))
        return std::nullopt;
      reference = reference.value_or(values[index]);
      sum += weight * (samples->unwrapped(values[index], *reference) - *reference);
    }
    return reference.value_or(0) + sum;
  }

  double SampleGrid::largest_jump() const
  {
    double largest = 0;
    for (unsigned int j = 0; j < samples->dimension; ++j)
      for (std::size_t i = 0; i < values.size(); ++i)
        if (i / strides[j] % lines[j].size() > 0)
          largest = std::fmax(largest, std::abs(values[i] - values[i - strides[j]]));
    return largest;
  }
} // namespace kinkband
