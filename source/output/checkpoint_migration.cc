#include <kinkband/diagnostics/failure_index.h>
#include <kinkband/output/checkpoint_migration.h>
#include <kinkband/output/released_checkpoints.h>

namespace kinkband
{
  namespace
  {
    /// The user may edit the formula of a failure criterion before resuming a run. The
    /// new formula is then evaluated in the checkpoint's states. If its largest failure
    /// index differs from the stored one by at most this much, the edit is taken to have
    /// changed nothing, and the criterion's events are kept.
    constexpr double same_index = 1e-6;

    /// Finds the events up to `time` from the rows alone, by applying the event rules to
    /// each pair of consecutive rows as if it were a step.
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
            [&](const double share) {
              return between(before, after, std::max(share, 0.));
            },
            findings);
      }
      return findings;
    }

    /// Replaces those `findings` that depend on the load (the drops, the yield, the
    /// ultimate load) with what the rows up to `time` show. read_load(record) sets a
    /// record's load and travel for the present gauge.
    void complete(const std::uint64_t version,
                  const EventRules &rules,
                  const std::vector<Record> &rows,
                  const double time,
                  const std::function<void(Record &)> &read_load,
                  Findings &findings)
    {
      const Findings seen = replay(rules, rows, time);
      findings.drops = seen.drops;
      findings.ultimate = seen.ultimate;
      findings.yield = seen.yield;
      findings.elastic_line = seen.elastic_line;
      findings.has_borne_load = seen.has_borne_load || findings.strength;
      for (auto *event :
           {&findings.stability.free_instability, &findings.stability.bifurcation})
        if (*event && (*event)->measurements.empty())
          *event = point_at(rows, (*event)->time);
        else if (*event)
          read_load(**event);
      if (version == 1) {
        findings.unwatched_until = time;
        findings.strength = seen.strength;
        if (findings.strength)
          findings.strength->is_lower_bound = true;
      }

      // The strength was located between two rows, so its load may exceed those of all
      // rows. A strength from another gauge is kept only if it is final.
      if (const auto &strength = findings.strength;
          strength && strength->gauge == rules.gauge) {
        if (!findings.ultimate ||
            std::abs(strength->record.load) > std::abs(findings.ultimate->load))
          findings.ultimate = strength->record;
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
    if (version >= 5 && history.gauge == gauge.load)
      return;
    history.gauge = gauge.load;

    // Refinement cycles have aimed at the load on the former gauge, so they start again.
    if (problem.parameters.refinement.accuracy > 0 || history.rows.empty()) {
      history.cycles = {};
      trajectory.start_again();
      return;
    }

    const auto read_load = [&](Record &record) {
      if (gauge.load.boundary >= 0) {
        const auto [load, travel] = gauge.read(record.measurements);
        record.load = load;
        record.travel = travel;
      } else if (version < 5)
        record.travel = 0;
    };
    std::for_each(history.rows.begin(), history.rows.end(), read_load);
    for (State &state : trajectory.states) {
      read_load(state.record);
      complete(version, problem.events, history.rows, state.time(), read_load,
               state.findings);
      if (version >= 5)
        continue;
      state.next_length *= time.end_time / time.steps;
      if (state.is_row)
        state.record.increment = {};
      // These old versions took whole steps. If the run now controls its steps, its
      // predictor must not extrapolate from those states, and they have to relax first.
      state.starts_branch = !time.has_whole_steps;
      state.is_settled = time.has_whole_steps;
    }
    if (version < 5)
      history.findings = trajectory.states.back().findings;
    else
      complete(version, problem.events, history.rows, history.rows.back().time, read_load,
               history.findings);
  }

  std::string adopt_criteria(const IncrementalProblem &problem, Trajectory &trajectory)
  {
    History &history = trajectory.history;
    if (trajectory.states.empty()) {
      history.cycles = {};
      return "The criteria have changed.";
    }

    const Discretization &discretization = problem.discretization;
    bool are_same = true;
    bool is_exceeded = false;
    for (State &state : trajectory.states) {
      const std::vector<double> old = std::exchange(state.record.indices, {});
      for (const Vector &index :
           failure_indices(discretization, state.x, state.accumulated_slip))
        state.record.indices.push_back(largest_index(discretization.space, index));
      const std::vector<double> &now = state.record.indices;
      is_exceeded |= std::any_of(now.begin(), now.end(), [](double f) { return f >= 1; });
      // A state that was solved on an earlier mesh has other stresses on the present one,
      // so its old indices cannot be compared. The last state is always compared.
      if (state.record.n_dofs == state.x.size() || &state == &trajectory.states.back())
        are_same &=
            std::equal(old.begin(), old.end(), now.begin(), now.end(),
                       [](double a, double b) { return std::abs(a - b) <= same_index; });
    }
    if (are_same)
      return "The criteria have changed, but give the same indices in the latest states. "
             "What they have shown so far is kept.";

    // If the load has only risen, an index that is below 1 now is taken to have been
    // below 1 all along. In any other case the run has to start again.
    const State &last = trajectory.states.back();
    const Findings &findings = last.findings;
    const bool has_only_risen = findings.ultimate &&
                                findings.shortfall(last.record) < event_threshold &&
                                findings.drops.empty() && findings.jumps.empty();
    if (is_exceeded || !findings.criteria.empty() || !has_only_risen ||
        !history.cycles.list.empty()) {
      history.cycles = {};
      trajectory.start_again();
      return "The criteria have changed, and may have been reached before the "
             "checkpoint. "
             "The run starts again to locate them.";
    }

    const std::vector<double> unknown(problem.parameters.criteria.size(), not_known);
    for (Record &row : history.rows)
      row.indices = unknown;
    history.findings.forget_indices();
    for (State &state : trajectory.states)
      state.findings.forget_indices();
    return "The criteria have changed, and none has been reached yet. The rows before "
           "the "
           "checkpoint have no indices.";
  }
} // namespace kinkband
