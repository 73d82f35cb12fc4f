#include <kinkband/input/sampled_field.h>

#include <algorithm>
#include <complex>
#include <sstream>

namespace kinkband
{
  namespace
  {
    /// Shifts each periodic value by whole periods to within half a period of the
    /// circular mean of all values. Angles that scatter about 90° then read 89° and 91°,
    /// and not 89° and −89°, so the direction that they describe does not flip between
    /// neighbours.
    void centre_on_mean(Samples &samples)
    {
      std::complex<double> sum;
      for (const double value : samples.values)
        sum += std::polar(1., 2 * M_PI * value / samples.period);
      const double mean = std::arg(sum) * samples.period / (2 * M_PI);
      for (double &value : samples.values)
        value = samples.unwrapped(value, mean);
    }
  } // namespace

  SampledField::SampledField(std::string own_name,
                             Origin own_origin,
                             Samples given,
                             Fill fill)
      : name(std::move(own_name))
      , origin(std::move(own_origin))
      , samples(std::move(given))
      , fill(fill)
      , lower(samples.points.empty() ? Triple() : samples.points.front())
      , upper(lower)
  {
    const unsigned int dim = samples.dimension;
    double volume = 1;
    for (unsigned int j = 0; j < dim; ++j) {
      for (const Triple &point : samples.points) {
        lower[j] = std::min(lower[j], point[j]);
        upper[j] = std::max(upper[j], point[j]);
      }
      volume *= upper[j] - lower[j];
    }
    if (samples.points.size() <= dim || !std::isnormal(volume))
      throw InputError(origin,
                       "the points of field '" + name + "' span no " +
                           (dim == 2 ? "area" : "volume"),
                       "Check the columns. A function of one coordinate is a Table.");
    if (samples.period > 0)
      centre_on_mean(samples);

    grid = SampleGrid::find(samples);
    if (grid && grid->conflict)
      throw InputError(
          origin, "field '" + name + "' has two values at " + text_of(*grid->conflict),
          "List each point once, and check which columns are the coordinates.");
    for (unsigned int j = 0; j < dim; ++j)
      spacing[j] = grid ? (upper[j] - lower[j]) / (grid->lines[j].size() - 1)
                        : std::pow(volume / samples.points.size(), 1. / dim);
  }

  const SampleCloud &SampledField::cloud() const
  {
    return lazy_cloud ? *lazy_cloud : lazy_cloud.emplace(samples, spacing);
  }

  double SampledField::operator()(Triple point) const
  {
    bool is_beyond = false;
    for (unsigned int j = 0; j < samples.dimension; ++j)
      is_beyond |=
          !(point[j] >= lower[j] - spacing[j] && point[j] <= upper[j] + spacing[j]);
    if (grid && (!is_beyond || fill.takes_nearest))
      if (const auto value = (*grid)(point))
        return *value;

    if (!is_beyond || fill.takes_nearest) {
      const SampleCloud::Estimate estimate = cloud()(point);
      if (!is_beyond && !estimate.is_in_gap)
        return estimate.value;
      if (fill.takes_nearest)
        return estimate.nearest_value;
    }
    if (fill.value)
      return *fill.value;
    throw InputError(
        origin,
        "field '" + name + "' does not cover " + text_of(point) + ": " +
            (is_beyond
                 ? "its points reach from " + text_of(lower) + " to " + text_of(upper)
                 : "its points leave a large hole there"),
        "Check the units and the origin of the coordinates. Or set Fill to a "
        "number, or to nearest.");
  }

  double SampledField::largest_jump() const
  {
    return grid ? grid->largest_jump() : cloud().largest_jump();
  }

  std::string SampledField::text_of(const Triple &point) const
  {
    return point_text(point, samples.dimension);
  }

  std::string SampledField::description() const
  {
    std::ostringstream text;
    std::size_t n_crossings = 1;
    for (unsigned int j = 0; grid && j < samples.dimension; ++j) {
      text << (j == 0 ? "a grid of " : " x ") << grid->lines[j].size();
      n_crossings *= grid->lines[j].size();
    }
    if (!grid)
      text << samples.points.size() << " scattered";
    const auto [least, most] =
        std::minmax_element(samples.values.begin(), samples.values.end());
    text << " points from " << text_of(lower) << " to " << text_of(upper)
         << ", with values from " << *least << " to " << *most;
    if (n_crossings > samples.points.size())
      text << "; " << n_crossings - samples.points.size()
           << " holes are filled from the points around them";
    return text.str();
  }
} // namespace kinkband
