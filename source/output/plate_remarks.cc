#include <kinkband/diagnostics/plate_reading.h>
#include <kinkband/output/plate_remarks.h>
#include <kinkband/output/sentence.h>

namespace kinkband
{
  namespace
  {
    /// The run warns if the load is more than this many degrees from the 0° direction. At
    /// this angle, the compression along that direction is cos² 15° = 93% of the load.
    constexpr double largest_load_angle = 15;
  } // namespace

  std::string band_sentence(const Parameters &parameters, const Record &ultimate)
  {
    const PlateReading reading(ultimate.measurements);
    const char *unit = parameters.has_units ? " mm" : "";
    if (reading.band_length == 0)
      return "At the highest load there is no band yet.";
    std::ostringstream text;
    text.precision(3);
    text << "At the highest load, the longest band is " << reading.band_length << unit
         << " long, and the largest overlap is " << reading.band_overlap << unit << '.';
    return text.str();
  }

  bool runs_past_ultimate(const Parameters &parameters, const History &history)
  {
    const Findings &findings = history.findings;
    return parameters.is_plate() && findings.strength && findings.ultimate &&
           std::abs(history.rows.back().load) < std::abs(findings.ultimate->load) &&
           history.rows.back().time > findings.ultimate->time;
  }

  std::vector<std::string> plate_warnings(const History &history)
  {
    // Once there is a strength, only the states up to the highest load are checked. The
    // stresses that remain in a broken plate say nothing about its strength.
    const std::optional<Record> &ultimate = history.findings.ultimate;
    if (!ultimate)
      return {};
    std::vector<Record> records;
    std::copy_if(history.rows.begin(), history.rows.end(), std::back_inserter(records),
                 [&](const Record &row) {
                   return row.time < ultimate->time || !history.findings.strength;
                 });
    records.push_back(*ultimate);

    std::vector<std::string> warnings;
    const auto uncovered =
        std::find_if(records.begin(), records.end(), [](const Record &record) {
          return PlateReading(record.measurements).uncovered_index >= 1;
        });
    if (uncovered != records.end())
      warnings.push_back(sentence(
          "By t = ", uncovered->time, " and a load of ", std::abs(uncovered->load),
          ", a tension, or a compression across the 0 degree direction, has reached the "
          "Crushing strength. The model of a plate does not cover that: it crushes only "
          "in compression along that direction. The real plate may fail at a lower load; "
          "see uncovered_index."));
    if (const double angle = PlateReading(ultimate->measurements).load_angle;
        angle > largest_load_angle)
      warnings.push_back(sentence(
          "The load is about ", std::round(angle),
          " degrees from the 0 degree direction of the Layup. The model of a plate does "
          "not cover that: it crushes only along that direction, so the load may be far "
          "too high. Turn Material/Slip direction along the load, and give the Layup and "
          "the Crushing strength for that direction."));
    return warnings;
  }
} // namespace kinkband
