#include <kinkband/output/checkpoint_migration.h>

namespace kinkband
{
  namespace
  {
    /// What the rows up to a time show.
    Findings
    replay(const EventRules &rules, const std::vector<Record> &rows, const double time)
    {
      Findings findings;
      for (std::size_t k = 1; k < rows.size() && rows[k].time <= time; ++k) {
        const Record &before = rows[k - 1];
        const Record &after = rows[k];
        rules.note_step(
            before, after,
            (after.load - before.load) * (after.travel - before.travel) < 0,
            [&](const double share) { return between(before, after, share); }, findings);
      }
      return findings;
    }

    void complete(const std::uint64_t version,
                  const EventRules &rules,
                  const std::vector<Record> &rows,
                  const double time,
                  Findings &findings)
    {
      const Findings seen = replay(rules, rows, time);
      findings.drops = seen.drops;
      findings.ultimate = seen.ultimate;
      findings.yield = seen.yield;
      findings.elastic_line = seen.elastic_line;
      findings.has_borne_load = seen.has_borne_load || findings.strength;
      if (version == 1) {
        findings.unwatched_until = time;
        findings.strength = seen.strength;
        if (findings.strength)
          findings.strength->is_lower_bound = true;
      }

      // The strength lies between the rows, and may be higher than any.
      if (const auto &strength = findings.strength;
          strength && strength->gauge == rules.gauge.load) {
        if (!findings.ultimate ||
            std::abs(strength->point.load) > std::abs(findings.ultimate->load))
          findings.ultimate = strength->point;
      } else if (!findings.has_final_strength())
        findings.strength.reset();
    }
  } // namespace

  void migrate(const std::uint64_t version,
               const IncrementalProblem &problem,
               Trajectory &trajectory)
  {
    History &history = trajectory.history;
    const LoadGauge &gauge = problem.gauge;
    const TimeParameters &time = problem.parameters.time;
    if (version >= 3 && history.gauge == gauge.load)
      return;
    history.gauge = gauge.load;

    // The loads of the cycles are those of another gauge.
    if (problem.parameters.refinement.accuracy > 0) {
      history.cycles = {};
      trajectory.start_again();
      return;
    }

    const auto read_load = [&](Record &record) {
      if (gauge.load.boundary >= 0) {
        const auto [load, travel] = gauge.read(record.measurements);
        record.load = load;
        record.travel = travel;
      } else if (version < 3)
        record.travel = 0;
    };
    std::for_each(history.rows.begin(), history.rows.end(), read_load);
    for (State &state : trajectory.states) {
      read_load(state.record);
      complete(version, problem.events, history.rows, state.time(), state.findings);
      if (version >= 3)
        continue;
      state.next_length *= time.end_time / time.steps;
      if (state.is_row)
        state.record.increment = {};
      // Whole steps do not predict a controlled one.
      state.starts_branch = !time.has_whole_steps;
      state.is_settled = time.has_whole_steps;
    }
    if (version < 3)
      history.findings = trajectory.states.back().findings;
    else
      complete(version, problem.events, history.rows, history.rows.back().time,
               history.findings);
  }
} // namespace kinkband
