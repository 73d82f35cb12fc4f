#include <kinkband/events/stop_rule.h>
#include <kinkband/output/event_list.h>

namespace kinkband
{
  namespace
  {
    /// Without a Time/Stop at load drop, the specimen counts as broken once its load has
    /// fallen by this fraction. Testing machines commonly use such a criterion.
    constexpr double usual_final_drop = 0.2;
  } // namespace

  std::vector<LoadDrop> load_drops(const Findings &findings)
  {
    std::vector<LoadDrop> drops;
    std::remove_copy_if(findings.drops.begin(), findings.drops.end(),
                        std::back_inserter(drops), std::mem_fn(&LoadDrop::is_slight));
    return drops;
  }

  std::optional<Record> ultimate_of(const History &history)
  {
    std::optional<Record> highest = history.findings.ultimate;
    for (const Record &row : history.rows)
      if (highest && row.time > 0 && std::abs(row.load) > std::abs(highest->load))
        highest = row;
    return highest;
  }

  double drop_after_strength(const Parameters &parameters, const History &history)
  {
    const Findings &findings = history.findings;
    if (!findings.has_final_strength())
      return not_known;
    if (findings.awaits_jump() || StopRule::of_run(parameters.time).at_strength)
      return findings.strength->small_drop;
    // There may be no drop: under a prescribed load, the body jumps while the load stays.
    const LoadDrop *drop = findings.drop_at_strength();
    return drop != nullptr
               ? 1 - drop->load_after() / std::abs(findings.strength->record.load)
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
    const std::optional<Record> &fork = history.findings.stability.bifurcation;
    const double escape = fork ? fork->time : not_known;
    // A collapse under a prescribed load is a jump in which the load does not fall.
    for (const Jump &jump : history.findings.jumps)
      if (drops.empty() && std::isnan(escape) && history.findings.strength &&
          jump.before.time >= history.findings.strength->record.time &&
          std::abs(jump.after.load) >= std::abs(jump.before.load))
        return jump.before.time;
    // A bifurcation before the end of the first drop is the same event as that drop, and
    // its time is located more accurately.
    if (drops.empty() || escape <= drops.front().end.time)
      return escape;
    return drops.front().start.time;
  }

  std::vector<Event> list_events(const History &history)
  {
    const Findings &findings = history.findings;
    std::vector<Event> events;
    if (findings.stability.bifurcation)
      events.push_back({"bifurcation", history.gauge, *findings.stability.bifurcation});
    if (findings.yield)
      events.push_back({"yield", history.gauge, *findings.yield});
    if (findings.strength)
      events.push_back({"strength", findings.strength->gauge, findings.strength->record});
    for (const Exceedance &each : findings.criteria)
      events.push_back({"criterion", each.gauge, each.record, std::nullopt, each.name});
    if (const auto ultimate = ultimate_of(history))
      events.push_back({"ultimate", history.gauge, *ultimate});

    for (const LoadDrop &drop : load_drops(findings)) {
      const auto is_all_of_it = [&](const Jump &jump) {
        return std::abs(jump.before.load - jump.after.load) >
                   drop.load_before() - drop.load_after() -
                       event_threshold * drop.load_before() &&
               jump.before.time >= drop.start.time && jump.after.time <= drop.end.time;
      };
      if (std::none_of(findings.jumps.begin(), findings.jumps.end(), is_all_of_it))
        events.push_back({"load drop", history.gauge, drop.start, drop.end});
    }
    for (const Jump &jump : findings.jumps)
      events.push_back({"jump", jump.gauge, jump.before, jump.after});

    std::stable_sort(events.begin(), events.end(), [](const Event &a, const Event &b) {
      return a.record.time < b.record.time;
    });
    return events;
  }
} // namespace kinkband
