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

    /// By how much the load can exceed that of sample `best` in the gap that follows
    /// sample `gap`, if it goes on as it has come there. After a maximum the curve may
    /// well be convex, so that later samples give no bound.
    double headroom(const std::vector<Record> &samples, const int gap, const int best)
    {
      if (gap < 0 || gap + 1 == int(samples.size()))
        return 0;
      const double width = samples[gap + 1].time - samples[gap].time;
      if (gap == 0)
        return width > peak_accuracy * (samples.back().time - samples[0].time)
                   ? std::numeric_limits<double>::infinity()
                   : 0;
      const double slope = (load_of(samples[gap]) - load_of(samples[gap - 1])) /
                           (samples[gap].time - samples[gap - 1].time);
      return load_of(samples[gap]) + slope * width - load_of(samples[best]);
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
      samples[0].increment.load_after =
          SupportWork(problem, back[2], {back[2].time(), back[1].time()}).load;
    } else
      samples[0].increment.load_after = load_before;

    const auto highest = [&] {
      return std::max_element(
          samples.begin(), samples.end(),
          [](const auto &a, const auto &b) { return load_of(a) < load_of(b); });
    };
    while (samples.size() < max_samples) {
      const int best = highest() - samples.begin();
      const int gap = headroom(samples, best, best) > headroom(samples, best - 1, best)
                          ? best
                          : best - 1;
      if (headroom(samples, gap, best) <= peak_accuracy * load_of(samples[best]))
        break;

      const double time = (samples[gap].time + samples[gap + 1].time) / 2;
      const auto to = time > back[1].time() ? back : back + 1;
      const State &from = to[1];
      const double share = (time - from.time()) / (to->time() - from.time());
      const Minimum minimum = problem.minimiser.minimise(
          problem.objective(from, time),
          problem.fitted(moved(from.x, share, moved(to->x, -1, from.x)), time));
      if (!minimum)
        break;
      samples.insert(samples.begin() + gap + 1,
                     next_state(problem, from, minimum, time).record);
    }
    return *highest();
  }
} // namespace kinkband
