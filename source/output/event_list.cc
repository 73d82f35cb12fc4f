#include <kinkband/evolution/stop_rule.h>
#include <kinkband/output/event_list.h>

namespace kinkband
{
  namespace
  {
    /// Testing machines commonly take such a drop for the break of the specimen.
    constexpr double usual_final_drop = 0.2;

    /// By linear interpolation between the rows.
    LoadPoint point_at(const std::vector<Record> &rows, const double time)
    {
      const auto after =
          std::partition_point(rows.begin(), rows.end() - 1,
                               [&](const Record &row) { return row.time < time; });
      if (after == rows.begin())
        return {time, after->travel, after->load};
      const Record point = between(
          after[-1], *after, (time - after[-1].time) / (after->time - after[-1].time));
      return {time, point.travel, point.load};
    }
  } // namespace

  std::vector<LoadDrop> load_drops(const Findings &findings)
  {
    std::vector<LoadDrop> drops;
    std::remove_copy_if(findings.drops.begin(), findings.drops.end(),
                        std::back_inserter(drops), std::mem_fn(&LoadDrop::is_slight));
    return drops;
  }

  std::optional<LoadPoint> ultimate_of(const History &history)
  {
    std::optional<LoadPoint> highest = history.findings.ultimate;
    for (const Record &row : history.rows)
      if (highest && std::abs(row.load) > std::abs(highest->load))
        highest = {row.time, row.travel, row.load};
    return highest;
  }

  double drop_after_strength(const Parameters &parameters, const History &history)
  {
    const Findings &findings = history.findings;
    if (!findings.has_final_strength())
      return not_known;
    if (findings.awaits_jump() || StopRule::of_run(parameters.time).at_strength)
      return findings.strength->small_drop;
    // Under a prescribed load the body jumps without any drop.
    const LoadDrop *drop = findings.drop_at_strength();
    return drop != nullptr
               ? 1 - drop->load_after / std::abs(findings.strength->point.load)
               : 0;
  }

  bool is_ultimate_final(const Parameters &parameters, const History &history)
  {
    const double given = parameters.time.stopping_drop;
    return history.has_collapsed ||
           history.findings.has_dropped_by(given > 0 ? given : usual_final_drop);
  }

  double onset_time(const History &history)
  {
    const std::vector<LoadDrop> drops = load_drops(history.findings);
    const double escape =
        history.rows.empty() ? not_known : history.rows.back().onset_time;
    for (const Jump &jump : history.findings.jumps)
      if (drops.empty() && std::isnan(escape) && history.findings.strength &&
          jump.before.time >= history.findings.strength->point.time &&
          std::abs(jump.after.load) >= std::abs(jump.before.load))
        return jump.before.time;
    // A drop in the step of the escape is the same event, located less well.
    if (drops.empty() || escape <= drops.front().end_time)
      return escape;
    return drops.front().start_time;
  }

  std::vector<Event> list_events(const History &history)
  {
    const Findings &findings = history.findings;
    const std::vector<Record> &rows = history.rows;
    std::vector<Event> events;
    if (!rows.empty() && !std::isnan(rows.back().onset_time))
      events.push_back(
          {"bifurcation", history.gauge, point_at(rows, rows.back().onset_time)});
    if (findings.yield)
      events.push_back({"yield", history.gauge, *findings.yield});
    if (findings.strength)
      events.push_back({"strength", findings.strength->gauge, findings.strength->point});
    for (const Exceedance &each : findings.criteria)
      events.push_back({"criterion", each.gauge, each.point, std::nullopt, each.name});
    if (const auto ultimate = ultimate_of(history))
      events.push_back({"ultimate", history.gauge, *ultimate});

    for (const LoadDrop &drop : load_drops(findings)) {
      const auto is_all_of_it = [&](const Jump &jump) {
        return std::abs(jump.before.load - jump.after.load) >
                   drop.load_before - drop.load_after - least_drop * drop.load_before &&
               jump.before.time >= drop.start_time && jump.after.time <= drop.end_time;
      };
      if (std::any_of(findings.jumps.begin(), findings.jumps.end(), is_all_of_it))
        continue;
      LoadPoint start = point_at(rows, drop.start_time);
      LoadPoint end = point_at(rows, drop.end_time);
      const double sign = std::copysign(1, start.load);
      start.load = sign * drop.load_before;
      end.load = sign * drop.load_after;
      events.push_back({"load drop", history.gauge, start, end});
    }
    for (const Jump &jump : findings.jumps)
      events.push_back({"jump", jump.gauge, jump.before, jump.after});

    std::stable_sort(events.begin(), events.end(), [](const Event &a, const Event &b) {
      return a.point.time < b.point.time;
    });
    return events;
  }
} // namespace kinkband
