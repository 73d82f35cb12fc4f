#include <kinkband/evolution/step_lengths.h>

#include <deal.II/base/exceptions.h>

#include <algorithm>
#include <cmath>

namespace kinkband
{
  namespace
  {
    /// Rounds down to a power of two, so that 0.3 gives 0.25. A value that misses a power
    /// of two only by round-off, such as 0.4999999999, gives that power.
    double power_of_two_below(const double value)
    {
      return std::exp2(std::floor(std::log2(value) + sqrt_epsilon));
    }
  } // namespace

  StepLengths::StepLengths(const double tolerance, const double end_time)
      : tolerance(tolerance)
      , end_time(end_time)
  {
    Assert(tolerance > 0 && end_time > 0, dealii::ExcMessage("Both must be positive."));
  }

  double StepLengths::first() const
  {
    return power_of_two_below(2 * std::sqrt(tolerance) * end_time);
  }

  double StepLengths::shortest() const
  {
    return power_of_two_below(tolerance * tolerance * end_time);
  }

  double StepLengths::end_of_step(const double start, const double length) const
  {
    const double power = std::max(power_of_two_below(length), shortest());
    return power * (std::floor((start + shortest() / 2) / power) + 1);
  }

  double StepLengths::factor_for(const double error)
  {
    const double ideal = 1 / std::sqrt(2 * error);
    return power_of_two_below(error <= 1 ? std::clamp(ideal, 1., largest_factor)
                                         : std::fmax(ideal, 1 / largest_factor));
  }

  double CurveError::relative(const double shortfall, const double way) const
  {
    return std::abs(shortfall) /
           (shortfall * way < 0 ? stiffening_tolerance : softening_tolerance);
  }

  double CurveError::operator()(const Record &earlier,
                                const Record &last,
                                const Record &end,
                                const double ratio) const
  {
    const double way = end.travel - last.travel;
    const double shortfall =
        (last.load + ratio * (last.load - earlier.load) - end.load) / load_scale +
        (way - ratio * (last.travel - earlier.travel)) / travel_scale;
    return relative(shortfall, way) * ratio / (1 + ratio);
  }

  double CurveError::operator()(const Record &last, const Record &end) const
  {
    const double way = end.travel - last.travel;
    return relative((last.load - end.load) / load_scale + way / travel_scale, way);
  }
} // namespace kinkband
