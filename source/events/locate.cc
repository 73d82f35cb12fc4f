#include <kinkband/events/locate.h>

#include <deal.II/base/exceptions.h>

#include <cmath>
#include <utility>

namespace kinkband
{
  double locate(const Indicator &indicator, const double from)
  {
    Assert(from >= 0 && from < 1,
           dealii::ExcMessage("The search must start in the step."));
    struct Sample
    {
      double share;
      double value;
    };
    // A step of zero length cannot be solved, so the first sample is taken slightly after
    // the start of the step.
    const double first = std::max(from, event_resolution);
    Sample low{first, indicator(first)};
    if (!(low.value > 0))
      return from;
    Sample high{1, indicator(1)};
    double root = 1;
    const Sample *last_moved = nullptr;
    while (high.value < 0) {
      const double next =
          low.share + (high.share - low.share) * low.value / (low.value - high.value);
      if (std::abs(next - std::exchange(root, next)) < event_resolution * next)
        break;
      const Sample middle{root, indicator(root)};
      Sample &moved = middle.value > 0 ? low : high;
      // The plain regula falsi converges slowly if one end of the bracket never moves. If
      // an end has stayed twice in a row, its value is therefore scaled down, which draws
      // the next sample towards it (Anderson and Björck).
      if (const double gain = 1 - middle.value / moved.value;
          std::exchange(last_moved, &moved) == &moved && gain > 0)
        (middle.value > 0 ? high : low).value *= gain;
      moved = middle;
    }
    return root;
  }
} // namespace kinkband
