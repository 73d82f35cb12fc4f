#include <kinkband/base/precision.h>
#include <kinkband/solver/line_search.h>

#include <utility>

namespace kinkband
{
  namespace
  {
    /// Armijo's constant: the fraction of the predicted descent that a step must achieve.
    /// It has the usual small value, so that full Newton steps pass. Its inverse also
    /// limits the lengthening of a step.
    constexpr double sufficient_descent = 1e-4;
  } // namespace

  double search_line(const std::function<double(double)> &value_at,
                     const double start,
                     const double slope,
                     const Lengthening lengthening)
  {
    for (double length = 1; length > sqrt_epsilon; length /= 2) {
      double value = value_at(length);
      if (value > start + sufficient_descent * length * slope)
        continue;
      if (length == 1 && lengthening == Lengthening::while_descending)
        for (; length * sufficient_descent < 1; length *= 2)
          if (const double further = value_at(2 * length);
              !(further < std::exchange(value, further)))
            break;
      return length;
    }
    return 0;
  }
} // namespace kinkband
