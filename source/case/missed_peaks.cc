#include <kinkband/case/checks.h>
#include <kinkband/case/programme.h>

#include <set>
#include <sstream>

namespace kinkband
{
  namespace
  {
    /// A peak counts as missed if it exceeds the loads at both ends of its step by more
    /// than this fraction of the load's whole range.
    constexpr double least_missed_share = 2e-3;

    /// A load is sampled at the times of its tables' points, and at this many even
    /// intervals. The former do not suffice, since a formula may call a table with
    /// another argument than t, such as 2*t.
    constexpr unsigned int n_even_samples = 4096;

    /// The search for a value of Time/Steps that hits all peaks ends here.
    constexpr unsigned int max_suggested_steps = 100000;

    /// A load at one point, as a function of time.
    using Course = std::function<double(double time)>;

    /// Returns the time in [low, high] at which sign · load is largest, by ternary
    /// search.
    double locate_peak(const Course &load, const double sign, double low, double high)
    {
      for (int iteration = 0; iteration < 80; ++iteration)
        if (const double third = (high - low) / 3;
            sign * load(low + third) < sign * load(high - third))
          low += third;
        else
          high -= third;
      return low;
    }

    struct Peak
    {
      double time;
      bool is_missed;
    };

    /// Finds all local maxima and minima of the load between the start and the end time.
    std::vector<Peak>
    find_peaks(const Course &load, const Tables &tables, const TimeParameters &time)
    {
      std::set<double> sorted;
      for (unsigned int k = 0; k <= n_even_samples; ++k)
        sorted.insert(time.end_time * k / n_even_samples);
      for (const auto &table : tables)
        for (const Table::Point &point : table->points)
          sorted.insert(std::clamp(point[0], 0., time.end_time));
      const std::vector<double> times(sorted.begin(), sorted.end());
      std::vector<double> values(times.size());
      std::transform(times.begin(), times.end(), values.begin(), load);
      const auto [least, most] = std::minmax_element(values.begin(), values.end());

      std::vector<Peak> peaks;
      const double step = time.end_time / time.steps;
      for (std::size_t i = 1; i + 1 < times.size(); ++i)
        for (const double sign : {1., -1.})
          if (sign * values[i] > sign * values[i - 1] &&
              sign * values[i] >= sign * values[i + 1]) {
            const double at = locate_peak(load, sign, times[i - 1], times[i + 1]);
            const double before = std::floor(at / step) * step;
            const double reached = std::max(
                sign * load(before), sign * load(std::min(before + step, time.end_time)));
            peaks.push_back(
                {at, sign * load(at) - reached > least_missed_share * (*most - *least)});
          }
      return peaks;
    }

    /// Suggests the smallest larger number of steps for which a step ends at every peak.
    std::string remedy_for(const std::vector<Peak> &peaks, const TimeParameters &time)
    {
      for (unsigned int steps = time.steps + 1; steps <= max_suggested_steps; ++steps)
        if (std::all_of(peaks.begin(), peaks.end(), [&](const Peak &peak) {
              return std::abs(std::remainder(peak.time / time.end_time * steps, 1.)) <
                     1e-4;
            }))
          return "Time/Steps = " + std::to_string(steps) + " hits all its peaks.";
      return "Raise Time/Steps.";
    }

    /// Adds at most one warning for a formula: for the first of the places where it has a
    /// missed peak. Formulas that call no table are not checked.
    void check_load(const Expression &formula,
                    const std::vector<Triple> &places,
                    const Parameters &parameters,
                    Remarks &remarks)
    {
      if (formula.tables().empty())
        return;
      for (const Triple &place : places) {
        const Course load = [&](const double t) { return formula(place, t); };
        std::vector<Peak> peaks;
        try {
          peaks = find_peaks(load, formula.tables(), parameters.time);
        } catch (const InputError &) {
          continue; // The run reports this error if a step needs that time.
        }
        const auto missed =
            std::find_if(peaks.begin(), peaks.end(), std::mem_fn(&Peak::is_missed));
        if (missed == peaks.end())
          continue;
        std::ostringstream text;
        text << "The load from table '" << formula.tables().front()->name << "' ("
             << formula.origin() << ") has a peak at t = " << missed->time
             << ", between two steps, so that it is never applied. "
             << remedy_for(peaks, parameters.time);
        remarks.warnings.push_back(text.str());
        return;
      }
    }
  } // namespace

  void warn_of_missed_peaks(const Parameters &parameters, Remarks &remarks)
  {
    for (const Programme::Entry &entry : Programme(parameters).entries)
      check_load(entry.formula, entry.places, parameters, remarks);
  }
} // namespace kinkband
