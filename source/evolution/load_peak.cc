#include <kinkband/evolution/bookkeeping.h>
#include <kinkband/evolution/load_peak.h>

namespace kinkband
{
  namespace
  {
    /// The search ends once no load can exceed the best one by this share.
    constexpr double peak_accuracy = 1e-4;
    /// Each sample halves a gap beside the best one, and a corner needs about 25.
    constexpr unsigned int max_samples = 40;
    /// The loads on the two sides of a state agree to this if the path goes straight on,
    /// even where the mesh has changed.
    constexpr double straightness = 0.1;

    double load_of(const Record &record)
    {
      return record.increment.load_after;
    }

    /// By how much a concave curve can rise above sample `best` in the gap on one side.
    double headroom(const std::vector<Record> &samples, const int best, const int side)
    {
      const auto exists = [&](const int i) { return i >= 0 && i < int(samples.size()); };
      if (!exists(best + side))
        return 0;
      const auto extended = [&](const int from, const int through, const int to) {
        if (!exists(from))
          return std::numeric_limits<double>::infinity();
        const Record &a = samples[from];
        const Record &b = samples[through];
        return load_of(b) + (load_of(b) - load_of(a)) * (samples[to].time - b.time) /
                                (b.time - a.time);
      };
      return std::min(extended(best - side, best, best + side),
                      extended(best + 2 * side, best + side, best)) -
             load_of(samples[best]);
    }
  } // namespace

  Record find_load_peak(IncrementalProblem &problem,
                        const std::deque<State> &states,
                        const double load_before)
  {
    const auto back = states.rbegin();
    std::vector<Record> samples{back[1].record, back[0].record};
    if (states.size() > 2 &&
        std::abs(load_of(samples[0]) - load_before) < straightness * load_before) {
      samples.insert(samples.begin(), back[2].record);
      samples[0].increment.load_after = SupportWork(problem, back[2].x, back[2].time(),
                                                    {back[2].time(), back[1].time()})
                                            .load;
    } else
      samples[0].increment.load_after = load_before;

    const auto highest = [&] {
      return std::max_element(
          samples.begin(), samples.end(),
          [](const auto &a, const auto &b) { return load_of(a) < load_of(b); });
    };
    while (samples.size() < max_samples) {
      const int best = highest() - samples.begin();
      const int side = headroom(samples, best, 1) > headroom(samples, best, -1) ? 1 : -1;
      if (headroom(samples, best, side) <= peak_accuracy * load_of(samples[best]))
        break;

      const double time = (samples[best].time + samples[best + side].time) / 2;
      const auto to = time > back[1].time() ? back : back + 1;
      const State &from = to[1];
      const double share = (time - from.time()) / (to->time() - from.time());
      const Minimum minimum = problem.minimiser.minimise(
          problem.objective(from, time),
          problem.fitted(moved(from.x, share, moved(to->x, -1, from.x)), time));
      if (!minimum)
        break;
      samples.insert(samples.begin() + std::max(best, best + side),
                     next_state(problem, from, minimum, time).record);
    }
    return *highest();
  }
} // namespace kinkband
