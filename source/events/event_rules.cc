#include <kinkband/events/event_rules.h>
#include <kinkband/events/locate.h>

namespace kinkband
{
  namespace
  {
    /// The nominal strain between the elastic line and the yield point.
    constexpr double yield_offset = 2e-3;

    /// The relative accuracy to which the slope of the elastic line is found. It is tight
    /// because an error in that slope causes several times that error in the yield load.
    constexpr double slope_resolution = 2e-4;

    /// On reloading, the drop that makes a limit point the strength grows by this factor
    /// times Findings::shortfall(). See EventRules::least_failing_drop().
    constexpr double drop_per_shortfall = 0.05;

    /// Whether the travel moves against the load, by more than round-off.
    bool unloads(const Record &before, const Record &after)
    {
      return before.load * (after.travel - before.travel) <
             -sqrt_epsilon * std::abs(before.load * before.travel);
    }

    /// The fall of the potential energy: the external work less the gain in stored
    /// energy.
    double energy_released(const Record &before, const Record &after)
    {
      return after.external_work - before.external_work -
             (after.stored_energy - before.stored_energy);
    }

    /// The energy that the slip dissipates, without the friction of the walls.
    double dissipated_by_slip(const Record &before, const Record &after)
    {
      return (after.dissipation - after.wall_dissipation) -
             (before.dissipation - before.wall_dissipation);
    }

    /// Whether the load falls towards zero, by more than event_threshold² of itself,
    /// although the body is not being unloaded.
    bool falls(const Record &before, const Record &after)
    {
      return before.load * (after.load - before.load) <
                 -event_threshold * event_threshold * before.load * before.load &&
             !unloads(before, after);
    }

    /// Whether the body only slides on its walls. The slip within the body must dissipate
    /// next to nothing. Besides, either the walls' friction takes most of the energy that
    /// is exchanged, or the stored energy hardly changes, as in a rigid motion.
    bool slides(const Record &before, const Record &after)
    {
      const double at_walls = after.wall_dissipation - before.wall_dissipation;
      const double stored = std::abs(after.stored_energy - before.stored_energy);
      const double exchanged =
          stored + std::abs(after.external_work - before.external_work);
      return dissipated_by_slip(before, after) < event_threshold * exchanged &&
             (2 * at_walls > exchanged || stored < event_threshold * exchanged);
    }

    double slope_of(const Record &start, const Record &end)
    {
      return (end.load - start.load) / (end.travel - start.travel);
    }

    /// Makes the chord from `start` to `end` the elastic line, if it is steeper.
    void note_chord(const Record &start, const Record &end, ElasticLine &line)
    {
      // Where the loading reverses, the travel pauses while a viscous load goes on
      // falling. That chord may be arbitrarily steep, so only rising ones count.
      if (const double slope = slope_of(start, end);
          slope > line.slope && std::isfinite(slope) &&
          std::abs(end.load) > std::abs(start.load))
        line = {slope, end.travel - end.load / slope, end.time};
    }

    /// Bisects a step towards its steeper half. Without slip the slope has no peak within
    /// the step, so nothing is sampled then.
    void seek_steepest_chord(const Record &before,
                             const Record &after,
                             const Sampler &sample,
                             ElasticLine &line)
    {
      const bool slips = dissipated_by_slip(before, after) > 0;
      std::array<Record, 2> ends{before, after};
      for (double start = 0, length = 0.5; slips && length > event_resolution / 2;
           length /= 2) {
        const Record middle = sample(start + length);
        const double gain = slope_of(middle, ends[1]) - slope_of(ends[0], middle);
        ends[gain > 0 ? 0 : 1] = middle;
        start += gain > 0 ? length : 0;
        note_chord(ends[0], ends[1], line);
        // The bisection ends once both halves have the same slope, or once the steeper
        // half is too flat to hold a new steepest chord.
        if (!(std::abs(gain) > slope_resolution * line.slope) ||
            slope_of(ends[0], ends[1]) + std::abs(gain) < line.slope)
          break;
      }
    }
  } // namespace

  bool
  EventRules::differ(const Record &before, const Record &after, const double share) const
  {
    // The prescribed loading may have advanced a little between the two states. That
    // changes the load and the travel by the same fraction, so their difference counts.
    const double load =
        (after.load - before.load) / (std::abs(before.load) + least_load(before));
    const double travel = (after.travel - before.travel) / std::abs(before.travel);
    // If the load has at least doubled, a gap has closed, which is no event.
    return load * std::copysign(1, before.load) < 1 && std::abs(load - travel) > share &&
           std::max(std::abs(load), std::abs(travel)) > share && is_loaded(before);
  }

  bool EventRules::rocks(const Record &before, const Record &after) const
  {
    return has_walls && std::abs(before.load) < seating_load &&
           dissipated_by_slip(before, after) <= sqrt_epsilon * after.dissipation;
  }

  bool EventRules::is_jump(const Record &before,
                           const Record &after,
                           const double loading_change) const
  {
    const double fall = (before.load - after.load) * std::copysign(1, before.load);
    return !rocks(before, after) && differ(before, after) &&
           (fall > event_threshold * std::abs(before.load) ||
            differ(before, after, event_threshold + loading_change));
  }

  bool EventRules::is_steep_rise(const Record &before, const Record &after)
  {
    const double added_work = (after.load - before.load) * (after.travel - before.travel);
    return added_work > 0 && energy_released(before, after) < added_work;
  }

  bool
  EventRules::keeps_pace(const Record &earlier, const Record &before, const Record &after)
  {
    const double reach = 2 * (after.time - before.time) / (before.time - earlier.time);
    const auto keeps = [&](const double Record::*quantity) {
      return std::abs(after.*quantity - before.*quantity) <=
             reach * std::abs(before.*quantity - earlier.*quantity);
    };
    return earlier.time < before.time && keeps(&Record::load) && keeps(&Record::travel);
  }

  bool EventRules::stays_stiff(const Record &before, const Record &after)
  {
    return after.load / before.load - 1 > std::abs(after.travel / before.travel - 1) / 2;
  }

  bool EventRules::is_failure(const Record &before, const Record &after) const
  {
    return is_loaded(before) && !unloads(before, after) && !rocks(before, after) &&
           (!has_walls || !slides(before, after));
  }

  double EventRules::least_failing_drop(const Record &limit, const Findings &findings)
  {
    return event_threshold + drop_per_shortfall * findings.shortfall(limit);
  }

  bool EventRules::is_failing_jump(const Record &before,
                                   const Record &after,
                                   const Findings &findings) const
  {
    return !findings.has_final_strength() && findings.has_borne_load &&
           !stays_stiff(before, after) && is_failure(before, after) &&
           differ(before, after, least_failing_drop(before, findings));
  }

  void EventRules::note_step(const Record &before,
                             const Record &after,
                             const bool softens,
                             const Sampler &sample,
                             Findings &findings) const
  {
    const bool fails = softens && falls(before, after) && is_failure(before, after);
    // As long as all dissipation is the walls' friction, nothing has slipped.
    if (after.dissipation == after.wall_dissipation)
      findings.elastic_load = std::abs(after.load);
    findings.has_borne_load |= !softens && !falls(before, after);
    findings.is_overloaded_at_start |= fails && !findings.has_borne_load;
    note_drop(before, after, fails && findings.has_borne_load, findings);
    note_maximum(before, after, fails && findings.has_borne_load, findings);
    note_yield(before, after, sample, findings);
    // The initial state is solved with its slip held. If the body gives way as soon as
    // the slip is released, still at t = 0, the initial load is no ultimate load.
    const bool has_borne_start = before.time > 0 || after.time > 0;
    for (const Record *record : {has_borne_start ? &before : &after, &after})
      if (std::abs(record->load) >
          (findings.ultimate ? std::abs(findings.ultimate->load) : least_load(*record)))
        findings.ultimate = *record;
  }

  void EventRules::note_drop(const Record &before,
                             const Record &after,
                             const bool fails,
                             Findings &findings) const
  {
    std::vector<LoadDrop> &drops = findings.drops;
    const bool goes_on =
        !drops.empty() && drops.back().end.time == before.time && falls(before, after);
    // A drop that has ended below the threshold is removed from the list. The largest
    // such drop before the strength is remembered for a warning.
    if (!goes_on && !drops.empty() && drops.back().is_slight()) {
      if (!findings.has_final_strength() &&
          drops.back().share() >
              (findings.slight_drop ? findings.slight_drop->share() : 0))
        findings.slight_drop = drops.back();
      drops.pop_back();
    }
    if (!goes_on && !fails)
      return;
    if (!goes_on)
      drops.push_back({before, after});
    drops.back().end = after;
    drops.back().energy_released += energy_released(before, after);
  }

  void EventRules::note_maximum(const Record &before,
                                const Record &after,
                                const bool fails,
                                Findings &findings) const
  {
    std::optional<Strength> &strength = findings.strength;
    if (findings.has_final_strength())
      return;
    // A candidate is discarded if the load exceeds it again, or if unloading begins.
    if (strength && (after.load / strength->record.load > 1 || unloads(before, after)))
      strength.reset();
    if (!strength && fails)
      strength = {gauge, before};
    if (fails)
      strength->is_final = 1 - after.load / strength->record.load >
                           least_failing_drop(strength->record, findings);
  }

  // The slope of the load curve peaks where slip starts to outweigh the stiffening of the
  // elastic law. That peak lies in the step with the steepest chord, or in the next. Each
  // sample costs a solve, so the two are searched only once the chords have stopped
  // getting steeper.
  void EventRules::note_elastic_line(const Record &before,
                                     const Record &after,
                                     const Sampler &sample,
                                     Findings &findings) const
  {
    ElasticLine &line = findings.elastic_line;
    // Chords on reloading do not count, because the friction of the walls sticks at first
    // and makes the curve steeper than the material is.
    const bool reloads = line.slope > 0 && findings.shortfall(before) > event_threshold &&
                         line.time <= findings.ultimate.value_or(before).time;
    if (reloads || findings.has_final_strength())
      return;

    // A chord counts only if the travel changes, and the load grows in size without
    // changing its sign.
    const bool rises =
        std::abs(after.travel - before.travel) > sqrt_epsilon * gauge_length &&
        std::abs(after.load) > std::abs(before.load) + least_load(before) &&
        before.load * std::copysign(1, after.load) >= -least_load(before);
    const bool is_first = line.slope == 0;
    const bool has_passed_peak = has_controlled_steps && !is_first &&
                                 line.time == before.time &&
                                 !(rises && slope_of(before, after) > line.slope);
    if (rises)
      note_chord(before, after, line);
    if (has_passed_peak)
      seek_steepest_chord(
          sample(-1), before, [&](const double share) { return sample(share - 1); },
          line);
    if (rises && (is_first || has_passed_peak))
      seek_steepest_chord(before, after, sample, line);
  }

  void EventRules::note_yield(const Record &before,
                              const Record &after,
                              const Sampler &sample,
                              Findings &findings) const
  {
    if (findings.yield || gauge_length == 0)
      return;
    note_elastic_line(before, after, sample, findings);

    // The sign of the load says to which side the elastic line is shifted. A step that
    // starts unloaded takes the sign of the load at its end.
    const Record &start = is_loaded(before) ? before : after;
    const ElasticLine &line = findings.elastic_line;
    // The indicator of the yield: the offset less the inelastic part of the travel.
    const auto margin = [&](const Record &record) {
      return yield_offset * gauge_length -
             std::copysign(1, start.load) *
                 (record.travel - line.origin - record.load / line.slope);
    };
    if (line.slope > 0 && margin(after) < 0 && after.max_slip > 0 &&
        (is_loaded(before) ? is_failure(before, after) : is_loaded(after)))
      findings.yield =
          sample(locate([&](const double share) { return margin(sample(share)); }));
  }

  void EventRules::raise_maximum(const Sampler &sample, Findings &findings) const
  {
    // The indicator of a maximum: the rise of the load over a short distance.
    const auto rise = [&](const double share) {
      return std::abs(sample(share).load) -
             std::abs(sample(share - event_resolution).load);
    };
    const Record peak = sample(locate(rise));
    if (findings.strength &&
        std::abs(peak.load) > std::abs(findings.strength->record.load))
      findings.strength->record = peak;
    if (findings.ultimate && std::abs(peak.load) > std::abs(findings.ultimate->load))
      findings.ultimate = peak;
  }

  void EventRules::note_limit(const Record &before,
                              const bool is_premature,
                              Findings &findings) const
  {
    if (findings.has_final_strength())
      return;
    // The jump may follow a maximum from which the load has only begun to fall. That
    // maximum then stays the strength.
    if (!findings.confirmed().strength)
      findings.strength = {gauge, before};
    findings.strength->is_at_jump = findings.strength->is_final = true;
    findings.strength->is_lower_bound = is_premature;
  }

  Jump EventRules::jump(const Record &before, const Record &after) const
  {
    return {gauge, before, after, energy_released(before, after),
            after.dissipation - before.dissipation};
  }
} // namespace kinkband
